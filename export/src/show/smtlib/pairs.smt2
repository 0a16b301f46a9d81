; Pairs, and make.T/C, field.T/C/N and tag.T, are known only by the laws that a proof used.
; The comments count fields from 1, and so does N.
(declare-fun pair (Int Int) Int)
(declare-fun fst (Int) Int)
(declare-fun snd (Int) Int)
