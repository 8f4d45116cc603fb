; When has a x^2 + b x + c a real root?
(set-logic NRA)
(declare-const a Real)
(declare-const b Real)
(declare-const c Real)
(assert (exists ((x Real)) (= (+ (* a x x) (* b x) c) 0)))
(check-sat)
