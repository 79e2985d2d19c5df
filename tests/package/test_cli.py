import json
import subprocess
import sys
from pathlib import Path

import pytest

from sympy_sonc import Certificate
from sympy_sonc.cli import main


@pytest.mark.parametrize(
    "arguments, code, output",
    [
        (["prove", "x^2 + y^2 >= 2 x y"], 0, "(x - y)**2"),
        (["prove", "-x+x^2+1"], 0, "Proof."),
        (
            ["prove", "a b c <= 1", "--positive", "a,b,c", "--given", "a + b + c = 3"],
            0,
            "positive a, b, c",
        ),
        (["prove", "--given", "-1 <= x <= 1", "1 - x^2", "--explain"], 0, "Equality"),
        (["prove", "n^2 >= n", "--all-positive", "--integer", "n"], 0, "positive integer n"),
        (["prove", "x^2 >= 0", "--format", "latex"], 0, r"\begin{aligned}"),
        (["bound", "x^2 - x"], 0, ">= -1/4"),
        (["bound", "x^4 - x", "--tolerance", "1e-2"], 0, ">= -0.473"),
        (["prove", "x^2 >= 1"], 1, "x = 0"),
        (["bound", "x^3"], 1, "Unbounded"),
        (["prove", "x^2 - x + 1", "--time-limit", "0"], 3, "time limit"),
        (["prove", "x +* 1"], 2, "column 4"),
        (["prove", "x^2", "--positive", "y"], 2, "does not occur"),
        (["prove", "x", "--positive", "x", "--negative", "x"], 2, "contradict"),
        (["prove", "0 <= x <= 1"], 1, "False"),
        (["prove", "ab <= 25", "--given", "a + b = 10"], 2, "ambiguous"),
        (["prove", "a b <= 25", "--given", "a + b = 10, a > 0"], 0, "Proof."),
        (["prove", "x^2 + y^2 + z^2 + 2(x y + y z + z x)", "--cone", "sonc"], 0, "(x + y + z)**2"),
        (["minimize", "a + 2/a", "--positive", "a"], 0, "2*sqrt(2)"),
        (["maximize", "x (1 - x)"], 0, "The maximum is 1/4"),
        (["maximize", "x^2"], 1, "Unbounded"),
        (["prove", "x^2 >= x for x >= 1"], 0, "with x >= 1"),
        (["minimize", "x + 1/x where x > 0"], 0, "The minimum is 2"),
        (["prove", "x^2 >= x if x > 0", "--given", "x < 2"], 1, "x**2 >= x, given x > 0; x < 2"),
        (["prove", "|2|x| - 1| <= 2x"], 1, "Read as: Abs(2*Abs(x) - 1) <= 2*x"),
        (["prove", "x > 0", "--format", "latex"], 1, "\n% Read as: x > 0"),
        (["prove", "x^2 >= x, x >= 1"], 2, 'constraints after "for"'),
        (["prove", "e > 2"], 2, "write exp(1)"),
        (["prove", "e^2 >= e for e > 0"], 1, "False"),
        (["solve", "x < e", "--for", "x"], 2, "write exp(1)"),
        (["solve", "e^2 < 4", "--for", "e"], 0, "-2 < e < 2"),
        (["minimize", "x^2 + e^2"], 2, "write exp(1)"),
        (["prove", "3 < math.pi"], 0, "3 < pi"),
        (["prove", "missing.txt"], 2, "No such file"),
        (["solve", "x^2 < 4 for x > 0"], 0, "if and only if 0 < x < 2."),
        (["solve", "x^2 >= k", "--for", "k", "--explain"], 0, "Proof."),
        (["solve", "x^2 < 4", "--format", "json"], 0, '"inner": "Interval.open(-2, 2)"'),
        (["solve", "x^2 >= k"], 2, "name one unknown with --for"),
        (["find", "x^2 >= A + x", "--for", "A", "--maximize", "A"], 0, "A = -1/4"),
        (["find", "A > 1 and A < 0"], 1, "False: for any A"),
        (["find", "x^2 >= A", "--for", "A,B"], 2, "'B' does not occur"),
        (["find", "A > 0", "--minimize", "exit(3)"], 2, "exit"),
        (["verify", "missing"], 2, "No such file"),
    ],
)
def test_exit_codes_and_output(capsys, arguments, code, output):
    assert main(arguments) == code
    captured = capsys.readouterr()
    assert output in (captured.err if code == 2 else captured.out)


def test_many_inputs_give_one_json_line_each(tmp_path, capsys):
    (tmp_path / "f.csv").write_text("2,1\n1,-1\n0,1\n")
    assert main(["prove", "--format", "json", "x - 1", "(", str(tmp_path / "f.csv")]) == 2
    false, error, proved = capsys.readouterr().out.splitlines()
    assert json.loads(false)["point"] == {"x": "0"}
    assert json.loads(error)["status"] == "error"
    assert str(Certificate.from_json(proved).expr) == "x0**2 - x0 + 1"


def test_a_refutation_in_json_has_the_claim_as_read(capsys):
    assert main(["prove", "--format", "json", r"x^2 \ge x \text{ for } 0 < x < 1"]) == 1
    answer = json.loads(capsys.readouterr().out)
    assert (answer["claim"], answer["given"]) == ("x**2 >= x", ["0 < x", "x < 1"])


def test_save_then_verify_then_alter(tmp_path):
    path = tmp_path / "proof.json"
    assert main(["bound", "x^2 - 4x", "--save", str(path)]) == 0
    assert main(["verify", str(path)]) == 0
    path.write_text(path.read_text().replace('"bound":"-4"', '"bound":"-3"'))
    assert main(["verify", str(path)]) == 2


def test_the_module_reads_standard_input():
    command = [sys.executable, "-m", "sympy_sonc", "bound"]
    result = subprocess.run(command, input="x² − 6x\r\n".encode("utf-16"), capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"") and b">= -9" in result.stdout


@pytest.mark.skipif(not Path("/dev/stdout").exists(), reason="needs /dev/stdout")
def test_a_certificate_can_be_saved_to_standard_output():
    command = [sys.executable, "-m", "sympy_sonc", "prove", "x^2 + 1", "--save", "/dev/stdout"]
    assert '"format":"sympy-sonc' in subprocess.check_output(command, text=True)


def test_help_lists_the_exit_codes(capsys):
    with pytest.raises(SystemExit):
        main(["prove", "-h"])
    assert "3 undecided" in capsys.readouterr().out
