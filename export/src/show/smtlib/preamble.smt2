;
; Each query denies some goals of a side condition or a lemma, so unsat means that they hold.
; The comment on an assertion says why it is true. A lemma is used only after its own queries.
;
;   v.x              the variable x, a natural number
;   f.g, d.g         the value of the symbol g, and whether it has one
;   sum.N, forest.N  the value of a sum or a forest; sum.N.d is whether it has one
;   below.N          whether one function type is a subtype of another
;   r.*              the same functions by recursion, with -1 for no value
(set-logic ALL)
(define-fun monus ((x Int) (y Int)) Int (ite (<= x y) 0 (- x y)))
(define-fun quotient ((x Int) (y Int)) Int (ite (<= y 0) 0 (div x y)))
(define-fun remainder ((x Int) (y Int)) Int (ite (<= y 0) x (mod x y)))
(define-fun least ((x Int) (y Int)) Int (ite (<= x y) x y))
(define-fun greatest ((x Int) (y Int)) Int (ite (<= x y) y x))
(declare-fun power (Int Int) Int)
(declare-fun logarithm (Int) Int)
