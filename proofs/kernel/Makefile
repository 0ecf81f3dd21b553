# `make verified`, at the top of the repository, runs this in a folder of its own under build/.
SOURCES := $(dir $(lastword $(MAKEFILE_LIST)))
PROGRAM := values.ml certificate.ml claims.ml hints.ml main.ml
COQ := coqc -q -Q . Exactfacet
vpath %.v $(SOURCES) $(SOURCES)..

.DELETE_ON_ERROR:

exactfacet-kernel: assumptions.txt $(addprefix $(SOURCES),$(PROGRAM))
	cp $(addprefix $(SOURCES),$(PROGRAM)) .
	ocamlfind ocamlopt -inline 100 -package zarith,yojson,unix,str -linkpkg proven.mli proven.ml $(PROGRAM) -o $@

# Coq prints one line for each theorem that is closed, and more for one that rests on an axiom.
assumptions.txt: Extraction.v Kernel.vo
	$(COQ) -o Extraction.vo $< > $@
	test "$$(uniq $@)" = "Closed under the global context" || { cat $@; exit 1; }

%.vo: %.v
	$(COQ) -o $@ $<

Numbers.vo: Statement.vo
Tables.vo: Numbers.vo
Forms.vo: Tables.vo
Dimension.vo Boxes.vo Members.vo Hull.vo: Forms.vo
Rank.vo: Dimension.vo
Trees.vo: Boxes.vo
Evidence.vo: Rank.vo Members.vo Hull.vo
OnSet.vo: Trees.vo Evidence.vo
OnCut.vo: OnSet.vo
Kernel.vo: OnCut.vo
