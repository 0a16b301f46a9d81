"""dlpcf-verified against the conformance suite, the other two checkers and its manual."""

import re
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from checkers import CONFORMANCE, DLPCF, ROOT, VERIFIED, outcome, reports, run
from mutants import compare

ADD = ROOT / "certificates" / "add.cert"
FEW = "--max-work", "20000000"


class Agreement(unittest.TestCase):
    def test_the_conformance_suite(self) -> None:
        files = sorted(CONFORMANCE.rglob("*.cert"))
        self.assertGreater(len(files), 400)
        for file in files:
            with self.subTest(file=str(file.relative_to(CONFORMANCE))):
                fields = dict(re.findall(r"^; (expect|flags): (.*)", file.read_text("utf-8"), re.M))
                flags = re.findall("--allow-assumptions", fields.get("flags", ""))
                [ours] = reports(VERIFIED, *FEW, *flags, file)
                if file.parent.name != "limits":
                    self.assertEqual(ours["verdict"], fields["expect"], ours)
                if "undecided" not in (ours["verdict"], fields["expect"]):
                    self.assertEqual(outcome(ours), outcome(*reports(DLPCF, *flags, file)))

    def test_the_certificates_of_the_project(self) -> None:
        files = [*ROOT.glob("certificates/*.cert"), *ROOT.glob("export/tests/data/*.cert")]
        ours, theirs = [reports(c, "--allow-assumptions", *files) for c in (VERIFIED, DLPCF)]
        self.assertEqual({report["verdict"] for report in ours}, {"accepted"})
        self.assertEqual([*map(outcome, ours)], [*map(outcome, theirs)])

    def test_mutants(self) -> None:
        results = list(compare(4000, seed=1))
        self.assertEqual([text for text, verdict in results if verdict == "different"], [])
        tally = Counter(verdict for _, verdict in results)
        self.assertGreater(min(tally["accepted"], tally["rejected"]), 40)
        self.assertLess(tally["undecided"], 100)


class Spec(unittest.TestCase):
    def test_each_paragraph_on_soundness_names_lemmas_that_exist(self) -> None:
        spec = (ROOT / "spec.md").read_text("utf-8")
        self.assertNotRegex(spec, r"\*Soundness\.?\*(?! \(`)")
        lemmas = re.findall(r"`([A-Z][a-z]+)\.(\w+)`", spec)
        self.assertGreater(len(lemmas), 20)
        for module, lemma in lemmas:
            text = (ROOT / "soundness" / "theories" / f"{module}.v").read_text("utf-8")
            self.assertTrue(re.search(rf"^(Lemma|Theorem) {lemma}\b", text, re.M), lemma)


class CommandLine(unittest.TestCase):
    def test_the_statement_is_printed(self) -> None:
        text = run(VERIFIED, ADD).stdout.decode()
        [theorem] = reports(DLPCF, ADD)[0]["theorems"]
        for line in (
            "low +\\(\\+ m n\\)",
            "steps +at most 34 ",
            f"statement +{theorem['statement']}",
        ):
            self.assertRegex(text, line)

    def test_exit_codes(self) -> None:
        wrong = CONFORMANCE / "file" / "wrong-digest.cert"
        endless = CONFORMANCE / "undefined" / "endless-forest-by-compute.cert"
        cases = [
            (0, [ADD]),
            (0, ["--unsealed", wrong]),
            (1, [wrong]),
            (1, [*FEW, endless, wrong, ADD]),
            (2, []),
            (2, ["--no-such-flag", ADD]),
            (2, ["--max-work", ADD]),
            (2, [ROOT / "no-such-file.cert"]),
            (3, [*FEW, endless, ADD]),
        ]
        for code, arguments in cases:
            with self.subTest(arguments=arguments):
                result = run(VERIFIED, *arguments)
                self.assertEqual(result.returncode, code)
                self.assertEqual(bool(result.stderr), code != 0)

    def test_encodings(self) -> None:
        text = "; é \U0001d465\r\n" + ADD.read_text("utf-8").replace("\n", "\r\n\u00a0")
        for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be":
            with self.subTest(encoding=encoding):
                self.assertEqual(run(VERIFIED, "-", stdin=text.encode(encoding)).returncode, 0)

    def test_damaged_bytes_get_the_verdict_of_dlpcf(self) -> None:
        whole = (CONFORMANCE / "file" / "valid-smallest.cert").read_bytes()
        with tempfile.TemporaryDirectory() as folder:
            for at in range(len(whole)):
                Path(folder, f"{at}.cert").write_bytes(whole[:at])
                for byte in b"\0\r ();\\\x7f\xc2\xff":
                    damaged = whole[:at] + bytes([byte]) + whole[at + 1 :]
                    Path(folder, f"{at}-{byte}.cert").write_bytes(damaged)
            ours, theirs = [
                {report["file"]: outcome(report) for report in reports(checker, folder)}
                for checker in (VERIFIED, DLPCF)
            ]
        self.assertEqual(ours, theirs)

    def test_deep_input_meets_a_limit(self) -> None:
        labels = "".join(f"(index ${n + 1} (+ ${n} 1))" for n in range(50_000))
        for records in "(" * 100_000, "(index $0 x)" + labels:
            text = f"(dlpcf 1) (statement s) {records}"
            self.assertEqual(run(VERIFIED, "--unsealed", "-", stdin=text.encode()).returncode, 3)
