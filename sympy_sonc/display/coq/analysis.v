(* The same for analysis. *)

Require Import Interval.Tactic.
Ltac enclose bits := interval with (i_prec bits).

(* u to the power v. A base that is not positive needs a whole exponent, or is 0. *)
Definition real_power u v :=
  if Rlt_dec 0 u then Rpower u v else if Req_EM_T v (floor v) then powerRZ u (Int_part v) else 0.

Definition arctanh x := (ln (1 + x) - ln (1 - x)) / 2.

Lemma tanh_by_exp x : tanh x = (exp (2 * x) - 1) / (exp (2 * x) + 1).
Proof. unfold tanh, sinh, cosh. rewrite double, exp_plus, exp_Ropp. pose proof (exp_pos x). field. nra. Qed.

Lemma exp_sign x : exp x > 0 /\ (x > 0 -> exp x > 1) /\ (x = 0 -> exp x = 1) /\ (x < 0 -> exp x < 1).
Proof. rewrite <- exp_0. repeat split; [apply exp_pos | apply exp_increasing | now intros -> | apply exp_increasing]. Qed.

Lemma sinh_sign x : (x > 0 -> sinh x > 0) /\ (x = 0 -> sinh x = 0) /\ (x < 0 -> sinh x < 0).
Proof. pose proof (exp_sign x). pose proof (exp_sign (- x)). unfold sinh. lra. Qed.

Lemma tanh_sign x : (x > 0 -> tanh x > 0) /\ (x = 0 -> tanh x = 0) /\ (x < 0 -> tanh x < 0).
Proof.
  assert (0 < / cosh x) by (apply Rinv_0_lt_compat; pose proof (exp_pos x); pose proof (exp_pos (- x)); unfold cosh; lra).
  destruct (sinh_sign x) as (A & B & C). unfold tanh, Rdiv. repeat split; [intros ?%A | intros ?%B | intros ?%C]; nra.
Qed.

Lemma atan_sign x : - PI / 2 < atan x < PI / 2 /\
  (x > 0 -> atan x > 0) /\ (x = 0 -> atan x = 0) /\ (x < 0 -> atan x < 0).
Proof. split; [apply atan_bound|]. rewrite <- atan_0 at 2 4 6. repeat split; apply atan_increasing || now intros ->. Qed.

Lemma exp_ratio k n x y : y = IZR n / IZR (Zpos k) * x -> exp y = powerRZ (root k (exp x)) n.
Proof.
  intros ->. assert (0 < IZR (Zpos k)) by now apply IZR_lt.
  rewrite (root_is k _ (exp (x / IZR (Zpos k)))), powerRZ_Rpower; try apply exp_pos.
  - unfold Rpower. rewrite ln_exp. f_equal. unfold Rdiv. lra.
  - left. apply exp_pos.
  - rewrite <- Rpower_pow by apply exp_pos. unfold Rpower. rewrite ln_exp, INR_IPR. f_equal.
    change (IPR k) with (IZR (Zpos k)). unfold Rdiv. rewrite <- Rmult_assoc. apply Rinv_r_simpl_m. lra.
Qed.
Lemma root_one x : root 1 (exp x) = exp x.
Proof. apply root_is; [left; apply exp_pos | apply pow_1]. Qed.
Ltac exp_multiple k n x :=
  rewrite (exp_ratio k n x) by lra; rewrite ?root_one; unfold powerRZ, Rdiv;
  rewrite ?Rmult_1_l, ?pow_1; reflexivity.

(* Each remainder below is 0 at 0, and so takes its sign from its derivative. *)
Lemma from_slope f g x : f 0 = 0 -> x <> 0 ->
  (forall c, Rmin 0 x <= c <= Rmax 0 x -> derivable_pt_lim f c (g c)) ->
  exists c, c * x > 0 /\ Rmin 0 x < c /\ f x = g c * x.
Proof.
  unfold Rmin, Rmax. intros Z ? D. destruct Rle_dec.
  - destruct (MVT_cor2 f g 0 x) as [c ?]; [lra | auto | exists c; nra].
  - destruct (MVT_cor2 f g x 0) as [c ?]; [lra | auto | exists c; nra].
Qed.
Lemma slope_is f x a b : derivable_pt_lim f x a -> a = b -> derivable_pt_lim f x b.
Proof. now intros ? <-. Qed.
Definition count n := IZR (Z.of_nat n).
Lemma slope_of_power n x : derivable_pt_lim (fun x => x ^ S n / count (S n)) x (x ^ n).
Proof.
  eapply slope_is; [apply derivable_pt_lim_div_scal, derivable_pt_lim_pow|].
  unfold count. rewrite <- INR_IZR_INZ. apply Rinv_r_simpl_m, not_0_INR. easy.
Qed.

Fixpoint taylor_term n x := match n with O => 1 | S k => x * taylor_term k x / count n end.
Lemma taylor_term_slope n x : derivable_pt_lim (taylor_term (S n)) x (taylor_term n x).
Proof.
  assert (C : forall k, count (S k) = count k + 1 /\ 0 <= count k).
  { intro. unfold count. rewrite <- !INR_IZR_INZ. auto using S_INR, pos_INR. }
  induction n; (eapply slope_is; [apply derivable_pt_lim_div_scal, (derivable_pt_lim_mult id);
    [apply derivable_pt_lim_id | apply IHn || apply derivable_pt_lim_const]|]).
  - unfold count; simpl; lra.
  - destruct (C (S n)) as [-> _]. destruct (C n). unfold id.
    simpl taylor_term. fold taylor_term. field. lra.
Qed.

Fixpoint exp_rest n x := match n with O => exp x | S k => exp_rest k x - taylor_term k x end.
Lemma exp_bound n x : (x = 0 -> exp_rest (S n) x = 0) /\ (x <> 0 -> x ^ S n * exp_rest (S n) x > 0).
Proof.
  assert (Z : forall n, exp_rest (S n) 0 = 0) by (intro k; induction k; simpl in *; rewrite ?exp_0; lra).
  assert (D : forall n c, derivable_pt_lim (exp_rest (S n)) c (exp_rest n c)).
  { intros k c. induction k; [|now apply derivable_pt_lim_minus, taylor_term_slope].
    eapply slope_is; [apply derivable_pt_lim_minus, derivable_pt_lim_const; apply derivable_pt_lim_exp | simpl; lra]. }
  split; [now intros ->|]. intro X.
  enough (forall n x y, x * y > 0 -> y ^ n * exp_rest n x > 0) as H by (apply H; nra).
  clear - Z D. induction n; intros x y ?; [simpl; pose proof (exp_pos x); lra|].
  destruct (from_slope _ (exp_rest n) x (Z n)) as [c (? & _ & ->)]; [nra | auto |].
  assert (c * y > 0) as ?%IHn by (assert (c * x * (x * y) > 0) by (now apply Rmult_gt_0_compat); nra).
  simpl. nra.
Qed.

(* For an odd n, the Taylor polynomial less sin; for an even n, less cos; up to the sign. *)
Fixpoint wave_rest n x :=
  match n with O => 1 - cos x | 1%nat => x - sin x | S (S k) => taylor_term n x - wave_rest k x end.
Lemma wave_bound n x : (x = 0 -> wave_rest (S n) x = 0) /\ (x > 0 -> wave_rest (S n) x > 0).
Proof.
  assert (Z : forall n, wave_rest n 0 = 0 /\ wave_rest (S n) 0 = 0).
  { intro k. induction k; [simpl; rewrite sin_0, cos_0; lra|]. split; [easy|]. cbn [wave_rest taylor_term]. lra. }
  pose (slope k := forall c, derivable_pt_lim (wave_rest (S k)) c (wave_rest k c)).
  assert (D : forall n, slope n /\ slope (S n)).
  { intro k. induction k as [|k [IH ?]]; split; auto; intro c.
    - apply derivable_pt_lim_minus, derivable_pt_lim_sin. apply derivable_pt_lim_id.
    - eapply slope_is; [apply derivable_pt_lim_minus, derivable_pt_lim_minus, derivable_pt_lim_cos;
        apply taylor_term_slope || apply derivable_pt_lim_const | simpl; unfold count; simpl; lra].
    - apply derivable_pt_lim_minus, IH. apply taylor_term_slope. }
  split; [intros ->; apply Z|]. revert x. induction n; intros x X; [apply sin_lt_x in X; simpl; lra|].
  destruct (from_slope (wave_rest (S (S n))) (wave_rest (S n)) x) as [c (? & _ & ->)];
    [apply Z | lra | intros; apply D |]. assert (c > 0) as ?%IHn by nra. nra.
Qed.

Fixpoint log_rest n x := match n with O => ln (1 + x) | S k => x ^ n / count n - log_rest k x end.
Lemma log_bound n x : 1 + x > 0 ->
  (x = 0 -> log_rest (S (2 * n)) x = 0) /\ (x <> 0 -> log_rest (S (2 * n)) x > 0).
Proof.
  assert (Z : forall n, log_rest n 0 = 0) by (intro k; induction k; simpl; rewrite ?Rplus_0_r, ?ln_1; lra).
  assert (D : forall n c, 1 + c > 0 -> derivable_pt_lim (log_rest n) c (c ^ n / (1 + c))).
  { intros k c ?. induction k; eapply slope_is.
    - apply (derivable_pt_lim_comp (fun x => 1 + x) ln); [|now apply derivable_pt_lim_ln].
      apply derivable_pt_lim_plus, derivable_pt_lim_id. apply derivable_pt_lim_const.
    - simpl. field. lra.
    - apply derivable_pt_lim_minus, IHk. apply slope_of_power.
    - simpl. field. lra. }
  intro. split; [now intros ->|]. intro. assert (-1 < Rmin 0 x) by (apply Rmin_glb_lt; lra).
  destruct (from_slope _ (fun c => c ^ S (2 * n) / (1 + c)) x (Z (S (2 * n)))) as [c (? & ? & ->)];
    [easy | intros; apply D; lra |].
  rewrite <- tech_pow_Rmult, pow_mult. assert (c <> 0) by nra.
  assert (0 < (c ^ 2) ^ n / (1 + c)) by (apply Rdiv_lt_0_compat; [apply pow_lt|]; nra). unfold Rdiv in *. nra.
Qed.

Fixpoint atan_rest n x :=
  match n with O => atan x | S k => x ^ S (2 * k) / count (S (2 * k)) - atan_rest k x end.
Lemma atan_rest_bound n x : (x = 0 -> atan_rest n x = 0) /\ (x > 0 -> atan_rest n x > 0).
Proof.
  assert (Z : atan_rest n 0 = 0) by (induction n; simpl; rewrite ?atan_0; lra).
  assert (D : forall c, derivable_pt_lim (atan_rest n) c ((c ^ 2) ^ n / (1 + c ^ 2))).
  { clear. intro c. induction n; eapply slope_is.
    - apply derivable_pt_lim_atan.
    - simpl. field. nra.
    - apply derivable_pt_lim_minus, IHn. apply slope_of_power.
    - rewrite pow_mult. simpl. field. nra. }
  split; [now intros ->|]. intro. destruct (from_slope _ _ x Z ltac:(lra) (fun c _ => D c)) as [c (? & _ & ->)].
  assert (c > 0) by nra. apply Rmult_gt_0_compat; [apply Rdiv_lt_0_compat; [apply pow_lt|]|]; nra.
Qed.

(* A bound b is not negative, and is 0 only where s is. *)
Definition touches b s := b >= 0 /\ (s = 0 \/ b > 0).
Lemma touches_same {b s} : touches b s -> forall c t, c = b -> t = s -> touches c t.
Proof. now intros ? ? ? -> ->. Qed.

Lemma exp_near n c k u v : exp u = v -> (exists d, k >= exp d /\ d = - c) ->
  touches (k * v - exp (u - c) + exp_rest (2 * S n) (u - c)) (u - c).
Proof.
  intros <- (d & ? & ->). assert (k * exp u >= exp (u - c)) by (unfold Rminus; rewrite exp_plus; pose proof (exp_pos u); nra).
  destruct (exp_bound (S (2 * n)) (u - c)) as [A B]. replace (S (S (2 * n))) with (2 * S n)%nat in * by lia.
  unfold touches. destruct (Req_dec (u - c) 0) as [|N]; [lra|]. specialize (B N). rewrite pow_mult in B.
  assert (0 < ((u - c) ^ 2) ^ S n) by (apply pow_lt; nra). assert (exp_rest (2 * S n) (u - c) > 0) by nra. lra.
Qed.

Lemma log_near n c k u v : exp u = v -> exp k >= c -> c > 0 ->
  touches (log_rest (S (2 * n)) (v / c - 1) + ln (1 + (v / c - 1)) + k - u) (v / c - 1).
Proof.
  intros <- ? ?. pose proof (Rdiv_lt_0_compat _ c (exp_pos u)). pose proof (log_bound n (exp u / c - 1)).
  replace (1 + (exp u / c - 1)) with (exp u / c) in * by lra. assert (ln (exp u / c) = u - ln c).
  { unfold Rdiv. now rewrite ln_mult, ln_exp, ln_Rinv by auto using exp_pos, Rinv_0_lt_compat. }
  assert (~ k < ln c) by (intros L%exp_increasing; rewrite exp_ln in L; lra). unfold touches. lra.
Qed.

Lemma sin_near n x : x >= 0 -> touches (wave_rest (S (2 * n)) x) x.
Proof. pose proof (wave_bound (2 * n) x). unfold touches. lra. Qed.

Lemma cos_top x : touches (1 - cos x) 0.
Proof. pose proof (COS_bound x). unfold touches. lra. Qed.

Lemma cos_near n x : count n > 0 -> touches (wave_rest (2 * n) x) x.
Proof.
  assert (T : forall k, taylor_term k (- x) = (-1) ^ k * taylor_term k x).
  { induction k; cbn [taylor_term pow]; rewrite ?IHk; unfold Rdiv; lra. }
  assert (E : wave_rest (2 * n) (- x) = wave_rest (2 * n) x).
  { induction n; [simpl; now rewrite cos_neg|]. pose proof (pow_1_even (S n)) as P.
    replace (2 * S n)%nat with (S (S (2 * n))) in * by lia. cbn [wave_rest]. rewrite T, P, IHn. lra. }
  destruct n; [unfold count; simpl; lra|]. intros _. replace (2 * S n)%nat with (S (S (2 * n))) in * by lia.
  pose proof (wave_bound (S (2 * n)) x). pose proof (wave_bound (S (2 * n)) (- x)). unfold touches. lra.
Qed.

Lemma atan_near n x : x >= 0 -> touches (atan_rest (S n) x) x.
Proof. pose proof (atan_rest_bound (S n) x). unfold touches. lra. Qed.

Ltac taylor lemma :=
  let T := fresh in eassert (T : touches _ _) by (apply lemma; try (eexists; split; [eassumption|]); unfold count; simpl Z.of_nat; lra); apply (touches_same T); subst;
  cbv [exp_rest wave_rest log_rest atan_rest taylor_term count Z.of_nat Pos.of_succ_nat Pos.succ Nat.mul Nat.add];
  rewrite ?sin_neg, ?cos_neg, ?atan_opp; quotients.

Lemma ln_sign x : (x > 1 -> ln x > 0) /\ (x = 1 \/ x <= 0 -> ln x = 0) /\ (0 < x < 1 -> ln x < 0).
Proof.
  pose proof (ln_increasing 1 x). pose proof (ln_increasing x 1). rewrite ln_1 in *. repeat split; try lra.
  intros [->|?]; [apply ln_1|]. unfold ln. destruct Rlt_dec; [exfalso|]; lra.
Qed.

Lemma sin_sign x : PI > 0 /\ (0 < x < PI -> sin x > 0) /\ (- PI < x < 0 -> sin x < 0) /\
  (x = 0 \/ x = PI \/ x = - PI -> sin x = 0).
Proof.
  repeat split; [apply PI_RGT_0 | intro; now apply sin_gt_0 | intro; now apply sin_lt_0_var |].
  intros [->|[->| ->]]; rewrite ?sin_neg, ?sin_PI, ?sin_0; lra.
Qed.

Lemma cos_sign x : PI > 0 /\ (- PI < 2 * x < PI -> cos x > 0) /\ (PI < 2 * x < 3 * PI -> cos x < 0) /\
  (2 * x = - PI \/ 2 * x = PI \/ 2 * x = 3 * PI -> cos x = 0).
Proof.
  repeat split; [apply PI_RGT_0 | intro; apply cos_gt_0; lra | intro; apply cos_lt_0; lra |]. intro.
  assert (x = - (PI / 2) \/ x = PI / 2 \/ x = 3 * (PI / 2)) as [->|[->| ->]] by lra;
    rewrite ?cos_neg; auto using cos_PI2, cos_3PI2.
Qed.

Lemma ln_quotient u v : u > 0 -> v > 0 -> ln (u / v) = ln u - ln v.
Proof. intros. unfold Rdiv. now rewrite ln_mult, ln_Rinv by auto using Rinv_0_lt_compat. Qed.

Lemma ln_power k u : u > 0 -> ln (u ^ Pos.to_nat k) = IZR (Zpos k) * ln u.
Proof. intro. now rewrite ln_pow, INR_IPR. Qed.

Lemma ln_root k u : u > 0 -> ln (root k u) = 1 / IZR (Zpos k) * ln u.
Proof.
  intro U. rewrite <- (root_power k u) at 2 by lra. rewrite ln_power by exact (root_sign k (given Pos U)).
  generalize (@positive_number k). generalize (IZR (Zpos k)). simpl. intros. field. lra.
Qed.

Lemma root_rises k u v : u >= 0 -> u < v -> root k u < root k v.
Proof. intros. apply (powers_gt k); rewrite ?root_power; apply root_ge || lra. Qed.

Lemma power_rises k u v : u >= 0 -> u < v -> u ^ Pos.to_nat k < v ^ Pos.to_nat k.
Proof. intros U ?. apply Rnot_ge_lt. intros ?%powers_ge; lra. Qed.

Lemma exponent_rises b u v : b > 1 -> u < v -> real_power b u < real_power b v.
Proof. intros. unfold real_power. destruct Rlt_dec; [now apply Rpower_lt | lra]. Qed.

Lemma base_rises k u v : k > 0 -> u > 0 -> u < v -> real_power u k < real_power v k.
Proof. intros. unfold real_power. do 2 destruct Rlt_dec; try lra. now apply Rlt_Rpower_l. Qed.

(* If `smooth`, f has the derivative d at x. If not, it is only continuous there. *)
Definition slope (smooth : bool) f x d := if smooth then derivable_pt_lim f x d else continuity_pt f x.
Lemma of_derivative {s f x d} : derivable_pt_lim f x d -> slope s f x d.
Proof. destruct s; [easy|]. intro D. apply derivable_continuous_pt. now exists d. Qed.
Lemma slope_same {s f x a} b : slope s f x a -> a = b -> slope s f x b.
Proof. now intros ? <-. Qed.
Lemma slope_nearby {s x d} f g e : e > 0 -> (forall y, Rabs (y - x) < e -> f y = g y) -> slope s f x d -> slope s g x d.
Proof.
  intros ? E. destruct s; [|now apply (continuity_pt_locally_ext f g e)].
  apply (derivable_pt_lim_locally_ext f g x (x - e) (x + e)); [lra|]. intros. apply E, Rabs_def1; lra.
Qed.
Definition slope_constant s x k : slope s (fun _ => k) x 0 := of_derivative (derivable_pt_lim_const k x).
Definition slope_variable s x : slope s (fun y => y) x 1 := of_derivative (derivable_pt_lim_id x).
Lemma slope_add {s f g x a b} : slope s f x a -> slope s g x b -> slope s (fun y => f y + g y) x (a + b).
Proof. destruct s; [apply derivable_pt_lim_plus | apply continuity_pt_plus]. Qed.
Lemma slope_sub {s f g x a b} : slope s f x a -> slope s g x b -> slope s (fun y => f y - g y) x (a - b).
Proof. destruct s; [apply derivable_pt_lim_minus | apply continuity_pt_minus]. Qed.
Lemma slope_opp {s f x a} : slope s f x a -> slope s (fun y => - f y) x (- a).
Proof. destruct s; [apply derivable_pt_lim_opp | apply continuity_pt_opp]. Qed.
Lemma slope_mul {s f g x a b} : slope s f x a -> slope s g x b -> slope s (fun y => f y * g y) x (a * g x + f x * b).
Proof. destruct s; [apply derivable_pt_lim_mult | apply continuity_pt_mult]. Qed.
Lemma slope_div {s f g x a b} : slope s f x a -> slope s g x b -> g x <> 0 ->
  slope s (fun y => f y / g y) x ((a * g x - b * f x) / (g x * g x)).
Proof. destruct s; [apply derivable_pt_lim_div | apply continuity_pt_div]. Qed.
Lemma slope_chain {s f g x a b} : slope s f x a -> slope s g (f x) b -> slope s (fun y => g (f y)) x (b * a).
Proof. destruct s; [apply derivable_pt_lim_comp | apply continuity_pt_comp]. Qed.
Lemma mean_value s f g a b : rel (if has s Eq then Nonneg else Pos) b a ->
  (forall c, c >= a -> b >= c -> slope false f c (g c)) ->
  (forall c, c > a -> b > c -> slope true f c (g c) /\ rel s (g c) 0) -> rel s (f b - f a) 0.
Proof.
  intros order C D. destruct (Req_dec a b) as [->|]; [destruct s as [[[] []] []]; simpl in *; lra|].
  assert (a < b) by (destruct has; simpl in order; lra).
  pose (P c (I : a < c < b) := exist _ (g c) (proj1 (D c (proj1 I) (proj2 I))) : derivable_pt f c).
  destruct (MVT f id a b P (fun c _ => derivable_pt_id c)) as (c & I & E);
    [easy | intros; apply C; lra | intros; reg |].
  rewrite derive_pt_id in E. unfold id in E. simpl in E. destruct (D c) as [_ S]; try lra.
  destruct s as [[[] []] []]; simpl in *; nra.
Qed.

(* The derivative of each function, as the checker's table has it. *)
Lemma slope_power s n u : slope s (fun x => x ^ S n) u (IZR (Z.of_nat (S n)) * u ^ n).
Proof. rewrite <- INR_IZR_INZ. apply of_derivative, derivable_pt_lim_pow. Qed.

Lemma slope_root (s : bool) k u : rel (if s then Pos else Nonneg) u 0 -> slope s (root k) u (root k u / (IZR (Zpos k) * u)).
Proof.
  intro U. destruct (Rlt_dec 0 u) as [P|].
  - assert (E : forall y, y > 0 -> exp (1 / IZR (Zpos k) * ln y) = root k y).
    { intros y Y. rewrite <- ln_root by easy. apply exp_ln, (root_sign k (given Pos Y)). }
    apply (slope_nearby (fun y => exp (1 / IZR (Zpos k) * ln y)) _ u P); [intros y ?%Rabs_def2; apply E; lra|].
    eapply slope_same; [exact (slope_chain (slope_mul (slope_constant s u _) (of_derivative (derivable_pt_lim_ln u P)))
      (of_derivative (derivable_pt_lim_exp _)))|].
    cbv beta. rewrite E by easy. generalize (root k u) (@positive_number k). generalize (IZR (Zpos k)).
    simpl. intros. field. lra.
  - destruct s; simpl in U; [lra|]. assert (u = 0) as -> by lra. intros e E.
    pose proof (pow_lt e (Pos.to_nat k) E). exists (e ^ Pos.to_nat k). split; [easy|]. intros y [_ ?%Rabs_def2].
    simpl. unfold R_dist. pose proof (root_ge k y). rewrite (root_sign k zero : _ = 0), Rabs_right, Rminus_0_r by lra.
    destruct (Rle_dec y 0) as [Y|]; [now rewrite (root_sign k (given Nonpos Y) : _ = 0)|].
    apply (powers_gt k); rewrite ?root_power; lra.
Qed.

Definition slope_exp s u : slope s exp u (exp u) := of_derivative (derivable_pt_lim_exp u).

Lemma slope_log s u : u > 0 -> slope s ln u (1 / u).
Proof. intro U. apply (slope_same _ (of_derivative (derivable_pt_lim_ln u U))). lra. Qed.

Definition slope_sin s u : slope s sin u (cos u) := of_derivative (derivable_pt_lim_sin u).

Definition slope_cos s u : slope s cos u (- sin u) := of_derivative (derivable_pt_lim_cos u).

Lemma slope_tan s u : cos u <> 0 -> slope s tan u (1 + tan u ^ 2).
Proof. intro C. apply (slope_same _ (slope_div (slope_sin s u) (slope_cos s u) C)). unfold tan. now field. Qed.

Lemma slope_atan s u : slope s atan u (1 / (1 + u ^ 2)).
Proof. apply (slope_same _ (of_derivative (derivable_pt_lim_atan u))). lra. Qed.

Definition slope_sinh s u : slope s sinh u (cosh u) := of_derivative (derivable_pt_lim_sinh u).

Definition slope_cosh s u : slope s cosh u (sinh u) := of_derivative (derivable_pt_lim_cosh u).

Lemma slope_tanh s u : slope s tanh u (1 - tanh u ^ 2).
Proof.
  assert (C : cosh u <> 0) by (unfold cosh; pose proof (exp_pos u); pose proof (exp_pos (- u)); lra).
  apply (slope_same _ (slope_div (slope_sinh s u) (slope_cosh s u) C)). unfold tanh. now field.
Qed.

Lemma slope_asinh s u : slope s arcsinh u (1 / sqrt (1 + u ^ 2)).
Proof. apply (slope_same _ (of_derivative (derivable_pt_lim_arcsinh u))). rewrite Rplus_comm. lra. Qed.

Lemma slope_pow {s f g x a b} : slope s f x a -> slope s g x b -> f x > 0 ->
  slope s (fun y => real_power (f y) (g y)) x (real_power (f x) (g x) * (b * ln (f x) + g x * (1 / f x * a))).
Proof.
  intros F G P. assert (C : continuity_pt f x) by (destruct s; [exact (@of_derivative false _ _ _ F) | easy]).
  assert (E : forall y, f y > 0 -> exp (g y * ln (f y)) = real_power (f y) (g y)).
  { intros. unfold real_power. now destruct Rlt_dec. }
  destruct (C _ P) as (e & ? & near). apply (slope_nearby (fun y => exp (g y * ln (f y))) _ e); [easy | |].
  - intros y Y. apply E. destruct (Req_dec x y) as [<-|N]; [easy|].
    specialize (near y (conj (conj I N) Y)). apply Rabs_def2 in near. lra.
  - rewrite <- E by easy. exact (slope_chain (slope_mul G (slope_chain F (slope_log s _ P))) (slope_exp s _)).
Qed.
