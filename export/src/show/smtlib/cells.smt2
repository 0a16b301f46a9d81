; The number of a pair has twice the digits of its parts, so the functions r.* keep it as a cell.
(declare-datatypes ((Value 0)) (((digits (r.digits Int)) (cell (r.left Value) (r.right Value)))))
(define-fun r.triangle ((x Int)) Int (div (* x (+ x 1)) 2))
(define-fun-rec r.number ((x Value)) Int (ite ((_ is digits) x) (r.digits x)
  (let ((y (r.number (r.right x)))) (+ (r.triangle (+ (r.number (r.left x)) y)) y 1))))
; The greatest number from low, and below high, whose triangle is below x.
(define-fun-rec r.diagonal ((x Int) (low Int) (high Int)) Int (ite (<= high (+ low 1)) low
  (let ((middle (div (+ low high) 2)))
    (ite (< (r.triangle middle) x) (r.diagonal x middle high) (r.diagonal x low middle)))))
(define-fun r.unpair ((x Int)) Value (ite (<= x 0) (cell (digits 0) (digits 0))
  (let ((both (r.diagonal x 0 x))) (let ((second (- x 1 (r.triangle both))))
    (cell (digits (- both second)) (digits second))))))
(define-fun r.cell ((x Value)) Value (ite ((_ is cell) x) x (r.unpair (r.digits x))))
(define-fun r.has ((x Value)) Bool (ite ((_ is cell) x) true (<= 0 (r.digits x))))
; A cell is at least 1.
(define-fun r.at-most ((x Value) (y Value)) Bool
  (ite (or (= x y) (= x (digits 0)) (and (= x (digits 1)) ((_ is cell) y))) true
    (ite (and ((_ is cell) x) (= y (digits 0))) false (<= (r.number x) (r.number y)))))
