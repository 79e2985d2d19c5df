(* What exported proofs rest on. A file gets only the paragraphs whose names it uses. *)

(* `rel s a b` says that a - b has one of the signs in s: below, at or above 0. *)
Definition rel (s : bool * bool * bool) (a b : R) : Prop :=
  match s with
  | (true, false, false) => a < b | (true, true, false) => a <= b
  | (false, false, true) => a > b | (false, true, true) => a >= b
  | (false, true, false) => a = b | (true, false, true) => a <> b
  | (true, true, true) => True | (false, false, false) => False
  end.
Definition Neg := (true, false, false).  Definition Nonpos := (true, true, false).
Definition Pos := (false, false, true).  Definition Nonneg := (false, true, true).
Definition Zero := (false, true, false). Definition Nonzero := (true, false, true).
Definition Any := (true, true, true).    Definition Empty := (false, false, false).
Definition has (s : bool * bool * bool) (c : comparison) :=
  let '(n, z, p) := s in match c with Lt => n | Eq => z | Gt => p end.
Definition set (f : comparison -> bool) := (f Lt, f Eq, f Gt).
Definition sign_of (x : R) :=
  match total_order_T x 0 with inleft (left _) => Lt | inleft _ => Eq | _ => Gt end.
Ltac by_sign := unfold sign_of; repeat destruct total_order_T as [[?|?]|?]; simpl.
Lemma rel_has s x : rel s x 0 <-> has s (sign_of x) = true.
Proof. destruct s as [[[] []] []]; by_sign; split; intro; easy || lra. Qed.
Lemma has_set f c : has (set f) c = f c.
Proof. now destruct c. Qed.
Lemma to_gap {s a b} : rel s a b -> rel s (a - b) 0.
Proof. destruct s as [[[] []] []]; simpl; lra. Qed.
Lemma of_gap {s a b} : rel s (a - b) 0 -> rel s a b.
Proof. destruct s as [[[] []] []]; simpl; lra. Qed.
Definition given s {a b} (h : rel s a b) := h.
Definition any {x} : rel Any x 0 := I.

Lemma weaken t {s x} : rel s x 0 -> set (fun c => has s c || has t c)%bool = t -> rel t x 0.
Proof. rewrite !rel_has. intros H <-. now rewrite has_set, H. Qed.

Lemma meet {s t x} : rel s x 0 -> rel t x 0 -> rel (set (fun c => has s c && has t c)%bool) x 0.
Proof. rewrite !rel_has, has_set. now intros -> ->. Qed.

Lemma flip {s a b} : rel s a b -> rel (set (fun c => has s (CompOpp c))) b a.
Proof. destruct s as [[[] []] []]; simpl; lra. Qed.

Lemma same {s x y} : x = y -> rel s y 0 -> rel s x 0.
Proof. now intros ->. Qed.

Lemma shifted {s x y} : rel s (x - y + y) 0 -> rel s x 0.
Proof. apply same. lra. Qed.

Definition zero : rel Zero 0 0 := eq_refl.

Lemma positive_number {p} : rel Pos (IZR (Zpos p)) 0.
Proof. now apply IZR_lt. Qed.

Lemma negative_number {p} : rel Neg (IZR (Zneg p)) 0.
Proof. now apply IZR_lt. Qed.

(* The signs of a result, where f gives them for each sign of an argument. *)
Definition image f s := set (fun d => existsb (fun c => has s c && has (f c) d)%bool [Lt; Eq; Gt]).
Definition only c := match c with Lt => Neg | Eq => Zero | Gt => Pos end.
Lemma by_image f {s x y} : rel (f (sign_of x)) y 0 -> rel s x 0 -> rel (image f s) y 0.
Proof.
  rewrite !rel_has. unfold image. rewrite has_set, existsb_exists. intros A B.
  exists (sign_of x). rewrite A, B. destruct (sign_of x); simpl; auto.
Qed.

Definition of_sum c d :=
  match c, d with Eq, e | e, Eq => only e | Lt, Lt => Neg | Gt, Gt => Pos | _, _ => Any end.
Lemma add {s t x y} : rel s x 0 -> rel t y 0 -> rel (image (fun c => image (of_sum c) t) s) (x + y) 0.
Proof. intros A B. revert A. apply by_image. revert B. apply by_image. by_sign; lra. Qed.

Lemma opp {s x} : rel s x 0 -> rel (image (fun c => only (CompOpp c)) s) (- x) 0.
Proof. apply by_image. by_sign; lra. Qed.

Definition sub {s t x y} (a : rel s x 0) (b : rel t y 0) : rel _ (x - y) 0 := add a (opp b).

Definition of_product c d := only match c with Lt => CompOpp d | Eq => Eq | Gt => d end.
Lemma mul {s t x y} :
  rel s x 0 -> rel t y 0 -> rel (image (fun c => image (of_product c) t) s) (x * y) 0.
Proof. intros A B. revert A. apply by_image. revert B. apply by_image. by_sign; subst; nra. Qed.

Lemma inv {s x} : rel s x 0 -> rel (image only s) (/ x) 0.
Proof. apply by_image. by_sign; subst; auto using Rinv_lt_0_compat, Rinv_0. now apply Rinv_0_lt_compat. Qed.
Definition div {s t x y} (a : rel s x 0) (b : rel t y 0) : rel _ (x / y) 0 := mul a (inv b).

Lemma of_inverse {s x} : rel s (1 / x) 0 -> rel s x 0.
Proof.
  intros H%inv. unfold Rdiv in H. rewrite Rmult_1_l, Rinv_inv in H. now destruct s as [[[] []] []].
Qed.

Definition of_power n c := match n with xO _ => of_product c c | _ => only c end.
Lemma power n {s x} : rel s x 0 -> rel (image (of_power n) s) (x ^ Pos.to_nat n) 0.
Proof.
  apply by_image. induction n.
  - rewrite Pos2Nat.inj_xI, <- tech_pow_Rmult, Nat.mul_comm, pow_mult.
    revert IHn. generalize (x ^ Pos.to_nat n). intro y. assert (y <> 0 -> y * y > 0) by nra.
    destruct n; by_sign; subst; nra.
  - rewrite Pos2Nat.inj_xO, Nat.mul_comm, pow_mult.
    revert IHn. generalize (x ^ Pos.to_nat n). destruct n; by_sign; intros; subst; nra.
  - by_sign; lra.
Qed.

(* One of P and Q holds, and not both. *)
Definition opposite (P Q : Prop) := (P \/ Q) /\ (P -> Q -> False).
Lemma not_ge a b : opposite (a >= b) (b > a). Proof. split; lra. Qed.
Lemma not_gt a b : opposite (a > b) (b >= a). Proof. split; lra. Qed.
Lemma not_eq (a b : R) : opposite (a = b) (a <> b). Proof. split; lra. Qed.
Lemma not_ne (a b : R) : opposite (a <> b) (a = b). Proof. split; lra. Qed.
Lemma not_true : opposite True False. Proof. split; tauto. Qed.
Lemma not_false : opposite False True. Proof. split; tauto. Qed.
Lemma not_and {P Q A B} : opposite P Q -> opposite A B -> opposite (P /\ A) (Q \/ B).
Proof. unfold opposite. tauto. Qed.
Lemma not_or {P Q A B} : opposite P Q -> opposite A B -> opposite (P \/ A) (Q /\ B).
Proof. unfold opposite. tauto. Qed.
Lemma refute {P Q} {C : Prop} : opposite P Q -> Q -> P -> C.
Proof. unfold opposite. tauto. Qed.

(* `ring` and `field`, with rational coefficients and with exponents of any size. *)
Definition ratio (q : Q) := match q with n # 1 => IZR n | n # d => IZR n / IZR (Zpos d) end.
Lemma ratio_is q : ratio q = Q2R q.
Proof. destruct q as [n []]; try easy. unfold Q2R; simpl; lra. Qed.
Lemma ratios : ring_morph 0 1 Rplus Rmult Rminus Ropp eq 0%Q 1%Q Qplus' Qmult' Qminus' Qopp Qeq_bool ratio.
Proof.
  split; try easy; intros; rewrite !ratio_is; rewrite <- ?Q2R_plus, <- ?Q2R_minus, <- ?Q2R_mult, <- ?Q2R_opp;
    apply Qeq_eqR; apply Qred_correct || reflexivity || now apply Qeq_bool_eq.
Qed.
Ltac is_literal n := match n with Z0 => n | Zpos _ => n | Zneg _ => n end.
Ltac coefficient t :=
  match t with
  | IZR ?n => let _ := is_literal n in constr:(n # 1)
  | IZR ?n / IZR (Zpos (?bit ?d)) => let _ := is_literal n in constr:(n # bit d)
  | _ => constr:(NotConstant)
  end.
Ltac exponent t := match t with Pos.to_nat ?p => constr:(Npos p) | _ => Rpow_tac t end.
Add Field with_ratios : Rfield (morphism ratios, constants [coefficient],
  power_tac R_power_theory [exponent], postprocess [cbv [ratio]]).
Ltac nonzero :=
  assumption || (let Z := fresh in intro Z; match goal with
    | H : _ <> 0 |- _ => apply H; (rewrite Z + rewrite <- Z); unfold Rdiv; ring
    | H : _ <> 0 |- _ => clear - H Z; lra
    | _ => clear - Z; lra
    end).
Ltac identity := subst; ring.
Ltac quotients := subst; field; repeat split; nonzero.

Require Import Ring_polynom BinList.
Definition every {A} (P : A -> Prop) := fold_right (fun a => and (P a)) True.

(* A sum of squares can be too long to write as a term. So it is given as data: each block has a
   factor, a basis, and the weight and coefficients of each square. Then `ring`'s own normal form
   adds it up, once for each renaming of the variables. *)
Definition expr := PExpr Z.
Definition var := PEX Z.
Definition value (xs : list R) (e : expr) := PEeval 0 1 Rplus Rmult Rminus Ropp IZR N.to_nat pow xs e.
Definition normal (e : expr) := norm_aux 0%Z 1%Z Z.add Z.mul Z.sub Z.opp Zeq_bool e.
Definition at_point := Pphi 0 Rplus Rmult IZR.
Lemma normal_value xs e : value xs e = at_point xs (normal e).
Proof. exact (norm_aux_spec (Eqsth R) (Eq_ext _ _ _) (Rth_ARth (Eqsth R) (Eq_ext _ _ _) RTheory) R_rm R_power_theory xs e). Qed.
Fixpoint renamed (vs : list expr) (p : Pol Z) : expr :=
  match p with
  | Pc c => PEc c
  | Pinj j q => renamed (jump j vs) q
  | PX p i q => PEadd (PEmul (renamed vs p) (PEpow (hd PEO vs) (Npos i))) (renamed (tl vs) q)
  end.
Lemma renamed_value xs p : forall vs, value xs (renamed vs p) = at_point (map (value xs) vs) p.
Proof.
  assert (T : forall vs, tl (map (value xs) vs) = map (value xs) (tl vs)) by now intros [].
  assert (J : forall j vs, jump j (map (value xs) vs) = map (value xs) (jump j vs)).
  { induction j; intro; simpl; now rewrite ?T, ?IHj. }
  induction p; intro; simpl; [easy | now rewrite J |]. rewrite T, IHp1, IHp2.
  rewrite (rpow_pow_N R_power_theory _ (Npos p2)). now destruct vs.
Qed.
(* This takes each cross term once, which halves the work. *)
Fixpoint squared (vs : list expr) (p : Pol Z) : expr :=
  match p with
  | Pc c => PEc (c * c)%Z
  | Pinj j q => squared (jump j vs) q
  | PX p i q => let x := PEpow (hd PEO vs) (Npos i) in
    PEadd (PEmul (PEadd (PEmul (squared vs p) x) (PEmul (PEmul (PEc 2%Z) (renamed vs p)) (renamed (tl vs) q))) x)
      (squared (tl vs) q)
  end.
Lemma squared_value xs p : forall vs, value xs (squared vs p) = value xs (renamed vs p) * value xs (renamed vs p).
Proof. induction p; intro; simpl; [apply mult_IZR | auto | rewrite IHp1, IHp2; lra]. Qed.
Definition total {A} (f : A -> expr) := fold_right (fun a => PEadd (f a)) PEO.
Lemma total_sign xs {A} f (l : list A) : Forall (fun a => value xs (f a) >= 0) l -> value xs (total f l) >= 0.
Proof. induction 1; simpl; lra. Qed.
Definition monomial (powers : list N) :=
  fold_right (fun k rest i => PEmul (PEpow (var i) k) (rest (Pos.succ i))) (fun _ => PEI) powers xH.
Definition square basis (row : positive * list Z) :=
  let variables := map (fun k => var (Pos.of_succ_nat k)) (seq 0 (length (hd [] basis))) in
  let base := total (fun '(c, m) => PEmul (PEc c) (monomial m)) (combine (snd row) basis) in
  PEmul (PEc (Zpos (fst row))) (squared variables (normal base)).
Definition block '(factor, blocks) :=
  PEmul factor (total (fun '(basis, rows) => total (square basis) rows) blocks).
Lemma every_in {A} P (l : list A) a : every P l -> In a l -> P a.
Proof. induction l; simpl; intuition congruence. Qed.
Lemma by_squares xs renamings factors blocks f :
  (let once := normal (total block (combine factors blocks)) in
   Peq Zeq_bool (normal f) (normal (total (fun vs => renamed vs once) renamings))) = true ->
  every (fun vs => every (fun g => value (map (value xs) vs) g >= 0) factors) renamings ->
  value xs f >= 0.
Proof.
  intros E H. apply (Peq_ok (Eqsth R) (Eq_ext _ _ _) R_rm) in E.
  rewrite normal_value. unfold at_point. rewrite (E xs). fold at_point. rewrite <- normal_value.
  apply total_sign, Forall_forall. intros vs V. rewrite renamed_value, <- normal_value.
  apply total_sign, Forall_forall. intros [g ?] G%in_combine_l.
  apply Rle_ge, Rmult_le_pos; apply Rge_le; [exact (every_in _ _ _ (every_in _ _ _ H V) G)|].
  apply total_sign, Forall_forall. intros [] _.
  apply total_sign, Forall_forall. intros.
  apply Rle_ge, Rmult_le_pos; [now apply IZR_le | rewrite squared_value; apply Rle_0_sqr].
Qed.

(* The k-th root. Like `sqrt`, it is 0 for a negative number. *)
Definition root (k : positive) (x : R) :=
  match k with 2%positive => sqrt x | _ => if Rlt_dec 0 x then Rpower x (/ INR (Pos.to_nat k)) else 0 end.

Definition of_root c := match c with Gt => Pos | _ => Zero end.
Lemma root_sign k {s x} : rel s x 0 -> rel (image of_root s) (root k x) 0.
Proof.
  apply by_image. unfold root. destruct k as [|[]|]; by_sign; try destruct Rlt_dec;
    lra || apply exp_pos || now apply sqrt_lt_R0 || (apply sqrt_neg_0; lra).
Qed.

Lemma root_power k x : x >= 0 -> root k x ^ Pos.to_nat k = x.
Proof.
  intro. pose proof (Pos2Nat.is_pos k) as K. pose proof (lt_0_INR _ K).
  assert ((if Rlt_dec 0 x then Rpower x (/ INR (Pos.to_nat k)) else 0) ^ Pos.to_nat k = x).
  { destruct Rlt_dec; [|rewrite pow_i by easy; lra].
    rewrite <- Rpower_pow, Rpower_mult, Rinv_l, Rpower_1 by (lra || apply exp_pos). easy. }
  destruct k as [|[]|]; auto. apply pow2_sqrt. lra.
Qed.

(* Many binomial squares, as data too. A block has some monomials in the k-th roots of the variables.
   Its row (c, r, v, w) is c * (monomial v - r * monomial w) ^ 2. *)
Definition exact_value xs (e : PExpr Q) := PEeval 0 1 Rplus Rmult Rminus Ropp ratio N.to_nat pow xs e.
Definition exact_normal := norm_aux 0%Q 1%Q Qplus' Qmult' Qminus' Qopp Qeq_bool.
(* By squaring, for `ring` multiplies a power out one factor at a time, and k may be huge. *)
Fixpoint raised (e : PExpr Q) k :=
  match k with xH => e | xO j => PEpow (raised e j) 2 | xI j => PEmul e (PEpow (raised e j) 2) end.
Lemma raised_value xs e k : exact_value xs (raised e k) = exact_value xs e ^ Pos.to_nat k.
Proof.
  unfold exact_value. induction k as [j IH|j IH|]; cbn [raised PEeval]; [| |simpl; ring];
    rewrite IH, <- pow_mult, Nat.mul_comm, ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO; reflexivity.
Qed.
Fixpoint in_roots k (e : PExpr Q) :=
  match e with
  | PEX _ _ => raised e k
  | PEadd a b => PEadd (in_roots k a) (in_roots k b) | PEsub a b => PEsub (in_roots k a) (in_roots k b)
  | PEmul a b => PEmul (in_roots k a) (in_roots k b) | PEpow a n => PEpow (in_roots k a) n
  | PEopp a => PEopp (in_roots k a) | _ => e
  end.
Lemma in_roots_value k xs e : every (fun x => x >= 0) xs -> exact_value (map (root k) xs) (in_roots k e) = exact_value xs e.
Proof.
  intro H. unfold exact_value. induction e as [| | |j| | | | |]; simpl; try congruence.
  etransitivity; [apply raised_value|]. unfold exact_value. simpl.
  pose (roots := Forall2 (fun t x => t ^ Pos.to_nat k = x)).
  assert (T : forall l m, roots l m -> roots (tl l) (tl m)) by (intros ? ? []; easy || constructor).
  assert (J : forall j l m, roots l m -> roots (jump j l) (jump j m)) by (clear j; induction j; simpl; auto).
  assert (L : roots (map (root k) xs) xs) by (induction xs; constructor; [apply root_power, H | apply IHxs, H]).
  clear H. revert L. generalize (map (root k) xs). revert xs.
  induction j; simpl; auto. intros ? ? []; [apply pow_i, Pos2Nat.is_pos | easy].
Qed.
Definition binomial points (row : Q * Q * N * N) :=
  let '(c, r, v, w) := row in let point i := List.nth (N.to_nat i) points PEO in
  PEmul (PEc (Z.abs (Qnum c) # Qden c)) (PEpow (PEsub (point v) (PEmul (PEc r) (point w))) 2).
Definition product (powers : list N) :=
  fold_right (fun k rest i => PEmul (match k with Npos j => raised (PEX Q i) j | N0 => PEI end) (rest (Pos.succ i))) (fun _ => PEI) powers xH.
Definition summed {A} (f : A -> PExpr Q) := fold_right (fun a => PEadd (f a)) PEO.
Lemma by_binomials k xs blocks f : every (fun x => x >= 0) xs ->
  Peq Qeq_bool (exact_normal (in_roots k f))
    (exact_normal (summed (fun '(points, rows) => summed (binomial (map product points)) rows) blocks)) = true ->
  exact_value xs f >= 0.
Proof.
  intros H E%(Peq_ok (Eqsth R) (Eq_ext _ _ _) ratios). rewrite <- (in_roots_value k) by easy.
  pose proof (norm_aux_spec (Eqsth R) (Eq_ext _ _ _) (Rth_ARth (Eqsth R) (Eq_ext _ _ _) RTheory) ratios R_power_theory) as N.
  unfold exact_value. rewrite N, (E _). unfold exact_normal. rewrite <- N. clear.
  assert (S : forall ts A g (l : list A), (forall a, exact_value ts (g a) >= 0) -> exact_value ts (summed g l) >= 0).
  { intros ts A g l G. induction l as [|a]; simpl; [lra | specialize (G a); lra]. }
  apply S. intros [points rows]. apply S. intros [[[c r] v] w].
  apply Rle_ge, Rmult_le_pos; [|apply pow2_ge_0]. change (0 <= ratio (Z.abs (Qnum c) # Qden c)).
  rewrite ratio_is. apply Rmult_le_pos; [apply IZR_le, Z.abs_nonneg | now apply Rlt_le, Rinv_0_lt_compat, IZR_lt].
Qed.

Lemma powers_gt k a b : a >= 0 -> a ^ Pos.to_nat k > b ^ Pos.to_nat k -> a > b.
Proof. intros. apply Rnot_le_gt. intro. pose proof (pow_incr a b (Pos.to_nat k)). lra. Qed.

Lemma powers_ge k a b : a >= 0 -> a ^ Pos.to_nat k >= b ^ Pos.to_nat k -> a >= b.
Proof.
  intros A B. apply Rnot_lt_ge. intro C. revert B. apply Rlt_not_ge.
  destruct (Pos2Nat.is_succ k) as [n ->]. simpl.
  assert (a ^ n <= b ^ n) by (apply pow_incr; lra). assert (0 < b ^ n) by (apply pow_lt; lra). nra.
Qed.

Lemma root_ge k x : root k x >= 0.
Proof. exact (root_sign k any). Qed.

Lemma root_is k x y : y >= 0 -> y ^ Pos.to_nat k = x -> root k x = y.
Proof.
  intros Y <-. pose proof (root_power k _ (Rle_ge _ _ (pow_le y (Pos.to_nat k) (Rge_le _ _ Y)))).
  apply Rge_antisym; apply (powers_ge k); apply root_ge || lra.
Qed.

Lemma root_finer k n x : root k x = root (k * n) x ^ Pos.to_nat n.
Proof.
  destruct (Rle_dec x 0) as [X|].
  - rewrite (root_sign k (given Nonpos X) : _ = 0), (root_sign _ (given Nonpos X) : root (k * n) x = 0).
    now rewrite pow_i by apply Pos2Nat.is_pos.
  - apply root_is; [apply Rle_ge, pow_le, Rge_le, root_ge|].
    rewrite <- pow_mult, Nat.mul_comm, <- Pos2Nat.inj_mul. apply root_power. lra.
Qed.

Ltac magnitude := now rewrite ?Rabs_mult, <- ?RPow_abs.

(* Split on each condition, the innermost first. *)
Ltac by_branches :=
  repeat match goal with |- context [if ?d then _ else _] =>
    lazymatch d with context [if _ then _ else _] => fail | _ => destruct d end
  end; lra.

(* For an odd k, the real root of a number of either sign. *)
Definition odd_root k x := if Rle_dec 0 x then root k x else - root k (- x).
Lemma odd_root_power k x : odd_root k~1 x ^ Pos.to_nat k~1 = x.
Proof.
  unfold odd_root. destruct Rle_dec; [apply root_power; lra|].
  replace (- root k~1 (- x)) with (-1 * root k~1 (- x)) by lra.
  rewrite Rpow_mult_distr, root_power, Pos2Nat.inj_xI, pow_1_odd; lra.
Qed.

Definition floor x := IZR (Int_part x).

Definition ceiling x := - floor (- x).

Lemma floor_spec x : floor x <= x < floor x + 1.
Proof. unfold floor. pose proof (base_Int_part x). lra. Qed.

Lemma whole_number n : IZR n = floor (IZR n).
Proof. unfold floor, Int_part. rewrite <- (up_tech (IZR n) n), Z.add_simpl_r; rewrite ?plus_IZR; lra. Qed.
Lemma whole_floor x : floor x = floor (floor x).
Proof. apply whole_number. Qed.
Lemma whole_opp {m} : m = floor m -> - m = floor (- m).
Proof. intros ->. unfold floor at 1 3. rewrite <- opp_IZR. apply whole_number. Qed.
Definition whole_ceiling m : ceiling m = floor (ceiling m) := whole_opp (whole_floor _).
Lemma whole_add {m k} : m = floor m -> k = floor k -> m + k = floor (m + k).
Proof. intros -> ->. unfold floor at 1 2 4 5. rewrite <- plus_IZR. apply whole_number. Qed.
Lemma whole_mul {m k} : m = floor m -> k = floor k -> m * k = floor (m * k).
Proof. intros -> ->. unfold floor at 1 2 4 5. rewrite <- mult_IZR. apply whole_number. Qed.
Lemma whole_sub {m k} : m = floor m -> k = floor k -> m - k = floor (m - k).
Proof. intros. now apply whole_add, whole_opp. Qed.
Lemma whole_power n {m} : m = floor m -> m ^ n = floor (m ^ n).
Proof. intro. induction n; [apply whole_number | now apply whole_mul]. Qed.

Lemma whole_gap {m} : m = floor m -> m > 0 -> m >= 1.
Proof. intros -> H. apply lt_IZR in H. apply IZR_ge. lia. Qed.

Lemma floor_nonnegative x : x >= 0 -> floor x >= 0.
Proof.
  intro. pose proof (floor_spec x). apply IZR_ge.
  assert (-1 < Int_part x)%Z by (apply lt_IZR; fold (floor x); lra). lia.
Qed.

Ltac floors x := pose proof (floor_spec x); pose proof (floor_nonnegative x).

Definition sign x := if Rlt_dec 0 x then 1 else if Rlt_dec x 0 then -1 else 0.

Definition heaviside x at_zero := if Rlt_dec 0 x then 1 else if Rlt_dec x 0 then 0 else at_zero.

(* `when P` decides P, for a formula of comparisons. *)
Class Decided (P : Prop) := decided : {P} + {~ P}.
Notation "'when' P" := (@decided P _) (at level 10, P at level 9).
#[local] Instance decide_ge a b : Decided (a >= b) := Rge_dec a b.
#[local] Instance decide_gt a b : Decided (a > b) := Rgt_dec a b.
#[local] Instance decide_eq (a b : R) : Decided (a = b) := Req_EM_T a b.
#[local] Instance decide_true : Decided True := left I.
#[local] Instance decide_false : Decided False := right (fun h => h).
#[local] Instance decide_not P : Decided P -> Decided (~ P). Proof. unfold Decided; tauto. Qed.
#[local] Instance decide_and P Q : Decided P -> Decided Q -> Decided (P /\ Q). Proof. unfold Decided; tauto. Qed.
#[local] Instance decide_or P Q : Decided P -> Decided Q -> Decided (P \/ Q). Proof. unfold Decided; tauto. Qed.

Ltac numbers := cbv [Pos.to_nat Pos.iter_op Nat.add]; lra.

Lemma between_mul {a b c d x y} : a <= x <= b -> c <= y <= d -> forall l h,
  l <= a * c <= h /\ l <= a * d <= h /\ l <= b * c <= h /\ l <= b * d <= h -> l <= x * y <= h.
Proof.
  assert (forall a b x k l h, a <= x <= b -> l <= a * k <= h -> l <= b * k <= h -> l <= x * k <= h) as L
    by (clear; intros ? ? ? k **; destruct (Rle_dec 0 k); split; nra).
  intros X Y l h ?. apply (L a b); auto; rewrite Rmult_comm; apply (L c d); lra.
Qed.

Lemma between_div {a b c d x y} : a <= x <= b -> c <= y <= d -> forall l h, c * d > 0 /\
  l <= a / d <= h /\ l <= a / c <= h /\ l <= b / d <= h /\ l <= b / c <= h -> l <= x / y <= h.
Proof.
  intros X Y l h [? H]. revert H. apply (between_mul X). destruct (Rlt_dec 0 c).
  - split; apply Rinv_le_contravar; lra.
  - assert (d < 0) by nra. split; apply Ropp_le_cancel; rewrite <- !Rinv_opp; apply Rinv_le_contravar; lra.
Qed.

Lemma between_power {a b x} : a <= x <= b -> forall n l h, 0 <= a /\ l <= a ^ n /\ b ^ n <= h -> l <= x ^ n <= h.
Proof. intros ? n **. pose proof (pow_incr a x n). pose proof (pow_incr x b n). lra. Qed.

Lemma between_root k {a b x} : a <= x <= b -> forall l h,
  0 <= a /\ 0 <= h /\ l ^ Pos.to_nat k <= a /\ b <= h ^ Pos.to_nat k -> l <= root k x <= h.
Proof. intros. split; apply Rge_le, (powers_ge k); rewrite ?root_power; apply root_ge || lra. Qed.

(* Induction on lists of numbers from a finite stock, in the order of a dictionary. *)
Fixpoint earlier (l m : list R) :=
  match l, m with
  | a :: l, b :: m => a < b /\ length l = length m \/ a = b /\ earlier l m
  | _, _ => False
  end.
Lemma least_first (P : list R -> Prop) :
  (forall m, (forall l, incl l m -> earlier l m -> P l) -> P m) -> forall m, P m.
Proof.
  intros step stock. pose (rank s a := length (filter (fun b => if Rlt_dec b a then true else false) s)).
  assert (ranks : forall s a b, a < b -> (rank s a <= rank s b /\ (In a s -> rank s a < rank s b))%nat).
  { intros s a b ?. unfold rank. induction s as [|c s [? IH]]; [easy|]. simpl.
    do 2 destruct Rlt_dec; simpl; try lra; (split; [lia|]); intros [|?%IH]; lia || lra. }
  assert (bounded : forall s a, (rank s a <= length s)%nat).
  { unfold rank. induction s; intro; simpl; [easy|]. specialize (IHs a0). destruct Rlt_dec; simpl; lia. }
  pose (base := S (length stock)).
  pose (weight := fix w l := match l with [] => 0 | a :: l => rank stock a * base ^ length l + w l end%nat).
  assert (light : forall l, (weight l < base ^ length l)%nat).
  { induction l; simpl; [lia|]. specialize (bounded stock a). nia. }
  assert (falls : forall l m, incl l stock -> earlier l m -> length l = length m /\ (weight l < weight m)%nat).
  { induction l as [|a l IH]; intros [|b m]; try easy. intros [A B]%incl_cons_inv [[C E]|[-> E]]; simpl.
    - apply (ranks stock a b C) in A. specialize (light l). rewrite <- E. nia.
    - destruct (IH m B E) as [-> ?]. lia. }
  enough (forall m, incl m stock -> P m) by auto using incl_refl.
  induction m as [m IH] using (induction_ltof1 _ weight). intro. apply step. intros.
  apply IH; [apply falls|]; eauto using incl_tran.
Qed.

(* A polynomial that is not 0 is 0 at few points, so what holds at the others holds in the limit. *)
Inductive polynomial (f : R -> R) : Prop :=
| vanishing : (forall e, f e = 0) -> polynomial f
| horner c g : polynomial g -> (forall e, f e = c + e * g e) -> polynomial f.
Lemma polynomial_same {f g} : polynomial f -> (forall e, g e = f e) -> polynomial g.
Proof. intros [|c h] E; [apply vanishing | apply (horner _ c h)]; intros; rewrite ?E; auto. Qed.
Lemma polynomial_constant c : polynomial (fun _ => c).
Proof. apply (horner _ c (fun _ => 0)); [now apply vanishing | intro; lra]. Qed.
Lemma polynomial_variable : polynomial (fun e => e).
Proof. apply (horner _ 0 _ (polynomial_constant 1)). intro; lra. Qed.
Lemma polynomial_linear k {f} : polynomial f -> forall g, polynomial g -> polynomial (fun e => f e + k * g e).
Proof.
  intros F g G. revert f F. induction G as [g E|g c q Q IH E]; intros f F.
  - apply (polynomial_same F). intro. rewrite E. lra.
  - destruct F as [D|d r F D].
    + apply (horner _ (k * c) _ (IH _ (polynomial_constant 0))). intro. rewrite D, E. lra.
    + apply (horner _ (d + k * c) _ (IH _ F)). intro. rewrite D, E. lra.
Qed.
Lemma polynomial_mul f g : polynomial f -> polynomial g -> polynomial (fun e => f e * g e).
Proof.
  intros F G. induction F as [f E|f c q Q IH E]; [apply vanishing; intro; rewrite E; lra|].
  apply (polynomial_same (polynomial_linear c (horner _ 0 _ IH (fun _ => eq_refl)) _ G)). intro. rewrite E. lra.
Qed.
Lemma polynomial_add f g : polynomial f -> polynomial g -> polynomial (fun e => f e + g e).
Proof. intros F G. apply (polynomial_same (polynomial_linear 1 F _ G)). intro. lra. Qed.
Lemma polynomial_sub f g : polynomial f -> polynomial g -> polynomial (fun e => f e - g e).
Proof. intros F G. apply (polynomial_same (polynomial_linear (-1) F _ G)). intro. lra. Qed.
Lemma polynomial_opp f : polynomial f -> polynomial (fun e => - f e).
Proof. intro F. apply (polynomial_same (polynomial_linear (-2) F _ F)). intro. lra. Qed.
Lemma polynomial_pow n f : polynomial f -> polynomial (fun e => f e ^ n).
Proof. intro. induction n; [apply (polynomial_constant 1) | now apply (polynomial_mul f)]. Qed.
Ltac is_polynomial :=
  lazymatch goal with
  | |- polynomial (fun _ => ?c) => apply polynomial_constant
  | |- polynomial (fun e => e) => apply polynomial_variable
  | |- polynomial (fun e => @?f e + @?g e) => apply (polynomial_add f g); is_polynomial
  | |- polynomial (fun e => @?f e - @?g e) => apply (polynomial_sub f g); is_polynomial
  | |- polynomial (fun e => @?f e * @?g e) => apply (polynomial_mul f g); is_polynomial
  | |- polynomial (fun e => - @?f e) => apply (polynomial_opp f); is_polynomial
  | |- polynomial (fun e => @?f e ^ ?n) => apply (polynomial_pow n f); is_polynomial
  end.
Lemma near_zero f : polynomial f -> f 0 <> 0 -> exists d, d > 0 /\ forall e, 0 < e < d -> f 0 * f e > 0.
Proof.
  intros F Z. assert (C : continuity f).
  { clear Z. induction F as [f E|f c q _ IH E]; intro x;
      (eapply continuity_pt_locally_ext; [apply Rlt_0_1 | intros; symmetry; apply E | reg]). }
  destruct (C 0 (Rabs (f 0)) (Rabs_pos_lt _ Z)) as [d [D near]]. exists d. split; auto. intros e ?.
  assert (N : Rabs (f e - f 0) < Rabs (f 0)).
  { apply near. repeat split; simpl; unfold R_dist; rewrite ?Rabs_right; lra. }
  revert N. unfold Rabs. repeat destruct Rcase_abs; nra.
Qed.
Lemma in_the_limit m f : polynomial m -> polynomial f -> m 1 <> 0 ->
  (forall e, 1 - e > 0 -> e > 0 -> m e <> 0 -> f e >= 0) -> f 0 >= 0.
Proof.
  intros M F Z H. assert (exists d, d > 0 /\ forall e, 0 < e < d -> m e <> 0) as [d [? D]].
  { clear H. induction M as [m E|m c q Q IH E]; [now rewrite E in Z|]. destruct (Req_dec c 0).
    - destruct IH as [d [? D]]; [rewrite E in Z; lra|]. exists d. split; auto.
      intros e N. specialize (D e N). rewrite E. nra.
    - destruct (near_zero m (horner m c q Q E)) as [d [? D]]; [rewrite E; lra|]. exists d. split; auto.
      intros e N%D. nra. }
  apply Rnot_lt_ge. intro. destruct (near_zero f F) as [c [? C]]; [lra|].
  assert (exists e, 0 < e < d /\ e < c /\ e < 1) as [e ?].
  { exists (Rmin (Rmin c d) 1 / 2). unfold Rmin. repeat destruct Rle_dec; lra. }
  assert (f e >= 0) by (apply H, D; lra). assert (f 0 * f e > 0) by (apply C; lra). nra.
Qed.
