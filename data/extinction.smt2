; A process splits in two with probability p, and otherwise stops. It dies out with the least non-negative x
; such that x = p x^2 + 1 - p. For which p is that probability at least 3/4?
(set-logic NRA)
(declare-const p Real)
(define-fun step ((x Real)) Real (+ (* p x x) (- 1 p)))
(assert (<= 0 p 1))
(assert (forall ((x Real)) (=> (and (>= x 0) (= x (step x))) (>= x 0.75))))
(check-sat)
