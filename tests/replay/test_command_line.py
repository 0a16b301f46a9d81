"""Files, flags, exit codes and output."""

import json
import os
import random
import subprocess
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path

from support import CONFORMANCE, DATA, DLPCF, REPLAY, check_drafts, draft, reports, run

ACCEPTED = DATA / "sample.cert"
ASSUMING = DATA / "assuming.cert"
REJECTED = CONFORMANCE / "typing" / "num" / "weight.cert"
UNDECIDED = CONFORMANCE / "limits" / "tower.cert"
MISSING = DATA / "missing.cert"


class CommandLine(unittest.TestCase):
    def test_exit_codes_are_those_of_dlpcf(self) -> None:
        with tempfile.TemporaryDirectory() as empty:
            cases: list[tuple[int, list[str | Path]]] = [
                (0, [ACCEPTED]),
                (0, [ACCEPTED, "--allow-assumptions", ASSUMING]),
                (0, ["--help"]),
                (1, [ASSUMING]),
                (1, [UNDECIDED, MISSING, REJECTED, ACCEPTED]),
                (1, ["-"]),
                (2, [UNDECIDED, MISSING, ACCEPTED]),
                (2, [empty]),
                (2, []),
                (2, [ACCEPTED, "--unseal"]),
                (2, [ACCEPTED, "--max-work", "many"]),
                (2, [ACCEPTED, "--max-work=-1"]),
                (3, [UNDECIDED, ACCEPTED]),
                (3, [ACCEPTED, "--max-bytes=0"]),
            ]
            for code, arguments in cases:
                with self.subTest(arguments=arguments):
                    result = run(REPLAY, *arguments)
                    self.assertEqual(result.returncode, code)
                    self.assertEqual(run(DLPCF, *arguments).returncode, code)
                    self.assertNotIn(b"Traceback", result.stderr)

    def test_unsealed_skips_the_digest_and_nothing_else(self) -> None:
        stale = draft() + f"(digest blake3:{'0' * 64})"
        wrong = draft("(lemma l () () ((= 0 1)) () _)")
        for text, code in (draft(), 0), (stale, 0), (wrong, 1), (stale + "(index $a 0)", 1):
            with self.subTest(text=text):
                self.assertEqual(run(REPLAY, "-", stdin=text.encode()).returncode, 1)
                result = run(REPLAY, "--unsealed", "-", stdin=text.encode())
                self.assertEqual(result.returncode, code)

    def test_a_folder_is_searched_in_the_order_of_dlpcf(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            for name in "b.cert", "a/z.cert", "a.cert", "a-b/c/d.cert", "C.cert", "notes.txt":
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, name).write_bytes(ACCEPTED.read_bytes())
            ours = reports(REPLAY, folder)
            self.assertEqual(len(ours), 5)
            self.assertEqual(ours, reports(DLPCF, folder))

    def test_a_folder_stands_for_the_same_files_as_in_dlpcf(self) -> None:
        def cut(path: Path) -> None:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(ACCEPTED.read_bytes()[:100])

        def link(target: str) -> Callable[[Path], None]:
            return lambda path: path.symlink_to(target)

        # An entry beside `good.cert`, how it is made, the exit code and the files that are checked.
        cases: list[tuple[str, Callable[[Path], None], int, int]] = [
            ("linked", link("../outside"), 1, 2),
            ("linked.cert", link("../outside/cut.cert"), 1, 2),
            ("BAD.CERT", cut, 1, 2),
            ("folder.cert/cut.Cert", cut, 1, 2),
            ("._good.cert", cut, 0, 1),
            (".git/cut.cert", cut, 0, 1),
            ("cut.cert.orig", cut, 0, 1),
            ("README.md", link("missing"), 0, 1),
            ("itself", link("itself"), 0, 1),
            ("here", link("."), 0, 1),
            ("pipe", os.mkfifo, 0, 1),
            ("f.cert", os.mkfifo, 2, 1),
            ("null.cert", link(os.devnull), 2, 1),
            ("gone.cert", link("missing"), 2, 1),
            ("itself.cert", link("itself.cert"), 2, 1),
        ]
        for name, make, code, count in cases:
            with self.subTest(name=name), tempfile.TemporaryDirectory() as top:
                folder = Path(top, "in")
                folder.mkdir()
                (folder / "good.cert").write_bytes(ACCEPTED.read_bytes())
                cut(Path(top, "outside", "cut.cert"))
                make(folder / name)
                seen = []
                for checker in REPLAY, DLPCF:
                    result = run(checker, "--json", folder)
                    seen.append([json.loads(line)["file"] for line in result.stdout.splitlines()])
                    self.assertEqual((result.returncode, len(seen[-1])), (code, count))
                    self.assertEqual(bytes(folder / name) in result.stderr, code == 2)
                self.assertEqual(*seen)

    def test_the_text_shows_conditions_and_assumptions(self) -> None:
        lines = run(REPLAY, "--allow-assumptions", ACCEPTED, ASSUMING).stdout.decode().splitlines()
        self.assertIn("  ONLY IF    defined(hail(n))", lines)
        self.assertIn("  returns    n .. 2*n", lines)
        self.assertIn("  ASSUMING   small: for all n: n <= 5 implies twice(n) <= 10", lines)

    def test_a_failure_has_its_place_record_rules_and_terms(self) -> None:
        text = draft("\r\n  (lemma l (n) () ((<= n 0)) () (each _))").encode()
        result = run(REPLAY, "-", stdin=text)
        message = "the goal is unknown and its sides differ"
        self.assertEqual(result.stdout, b"")
        self.assertEqual(
            result.stderr.decode(),
            f"rejected: -:4:3: in lemma l: rule each > same: {message}\n    n <= 0\n",
        )
        report = json.loads(run(REPLAY, "--json", "-", stdin=text).stdout)
        expected = json.loads(run(DLPCF, "--json", "-", stdin=text).stdout)
        expected["error"]["message"] = message
        self.assertEqual(report, expected)

    def test_the_encoding_does_not_change_the_hash(self) -> None:
        texts = [start + draft() for start in ("", "\ufeff", "\u2007", "; λ\r")]
        files = [text.encode(e) for text in texts for e in ("utf-8", "utf-16-le", "utf-16-be")]
        files.append(b"; \xff\n" + draft().encode())
        hashes = {report["hash"] for report in check_drafts(REPLAY, files)}
        self.assertEqual(hashes, {check_drafts(DLPCF, [draft()])[0]["hash"]})

    def test_what_is_not_a_whole_certificate_is_rejected(self) -> None:
        rng, whole = random.Random(4), draft().strip()
        files = [whole[:length].encode() for length in range(len(whole))]
        files += [rng.randbytes(length) for length in range(100)]
        files += [whole.encode("utf-32"), whole.encode("utf-16") + b" ", whole.encode() + b";\0"]
        self.assertEqual({r["verdict"] for r in check_drafts(REPLAY, files)}, {"rejected"})

    def test_a_closed_pipe_does_not_change_the_exit_code(self) -> None:
        cases = [(0, [ACCEPTED] * 3), (1, [ACCEPTED, REJECTED]), (0, ["--help"]), (2, ["--what"])]
        for code, arguments in cases:
            for closed, other in ("stdout", "stderr"), ("stderr", "stdout"):
                with self.subTest(arguments=arguments, closed=closed):
                    reader, writer = os.pipe()
                    os.close(reader)
                    streams = {closed: writer, other: subprocess.PIPE}
                    result = subprocess.run([*REPLAY, *arguments], **streams, check=False)
                    os.close(writer)
                    self.assertEqual(result.returncode, code)
                    self.assertNotIn(b"Error", getattr(result, other))
