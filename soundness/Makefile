# `make` checks the proof and builds dlpcf-verified. `make recheck` runs coqchk on the proof.
# All else that is made goes into build/.

THEORIES := $(patsubst %.v,build/%.vo,$(wildcard theories/*.v))
COQ_PATH := -Q theories Dlpcf -Q example Embedded

# In the order of linking.
RUNTIME := meter.ml number.ml shared.ml
READER := blake3.ml forms.ml data.ml grammar.ml statements.ml file.ml
PRINTER := notation.ml hashes.ml report.ml main.ml
LIBRARY := $(addprefix driver/,$(RUNTIME) checker.mli checker.ml $(READER))
OCAMLOPT := ocamlfind ocamlopt -package zarith -inline 100 -I driver

.PHONY: all recheck clean
.DELETE_ON_ERROR:
.SECONDARY:

all: dlpcf-verified build/example/Add.vo

# Coq and OCaml write next to their sources, so they work on copies.
build/%: %
	@mkdir -p $(@D) && cp $< $@

build/depend: $(THEORIES:.vo=.v)
	cd build && coqdep -Q theories Dlpcf theories/*.v | sed 's,theories/,build/&,g' > depend

ifneq ($(MAKECMDGOALS),clean)
include build/depend
endif

build/theories/%.vo: build/theories/%.v
	cd build && coqc -q -Q theories Dlpcf theories/$*.v

build/driver/checker.ml: build/driver/Extraction.v $(THEORIES)
	cd build/driver && coqc -q -Q ../theories Dlpcf Extraction.v

build/driver/library.cmxa: $(addprefix build/driver/,$(RUNTIME) checker.ml $(READER))
	cd build && $(OCAMLOPT) -a $(LIBRARY) -o driver/library.cmxa

dlpcf-verified: build/driver/library.cmxa $(addprefix build/driver/,$(PRINTER))
	cd build && $(OCAMLOPT) -linkpkg $(^:build/%=%) -o ../$@

build/example/embed: build/driver/library.cmxa build/example/embed.ml
	cd build && $(OCAMLOPT) -linkpkg $(^:build/%=%) -o example/embed

build/example/AddCertificate.v: build/example/embed ../certificates/add.cert
	$^ > $@

# Add.v ends with Print Assumptions, for the theorem of soundness and for its own.
build/example/Add.vo: build/example/Add.v build/example/AddCertificate.v
	cd build && coqc -q $(COQ_PATH) example/AddCertificate.v
	cd build && coqc -q $(COQ_PATH) example/Add.v > assumptions
	cat build/assumptions
	test "$$(uniq -c build/assumptions | xargs)" = "2 Closed under the global context"

# The summary must list no axiom, and no check that was switched off.
recheck: build/example/Add.vo
	cd build && coqchk -silent -o $(COQ_PATH) Embedded.Add > summary 2>&1 || { cat summary; false; }
	cat build/summary
	test "$$(grep -c ': <none>$$' build/summary)" = 4

clean:
	rm -rf build dlpcf-verified
