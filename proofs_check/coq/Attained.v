(* The bidiagonal family needs n + 1 iterations: each step turns one more entry positive. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype bigop order.
From mathcomp Require Import ssralg zmodp ssrnum matrix.
From Exactave Require Import Statements Basics MMatrices Termination.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Bidiagonal.
Variables (R : realFieldType) (n : nat).
Local Notation A := (bidiagonal R n).
Local Notation b := (bidiagonal_b R n).
Local Notation x := (gnm A b (const_mx (-1))).

Lemma bidiagonal_mul (f : nat -> R) (i : 'I_n) :
  (A *m \col_j f j) i 0 = f i *+ 2 - (if nat_of_ord i is j.+1 then f j *+ 2 else 0).
Proof.
rewrite mxE (bigD1 i) //= !mxE eqxx mulr_natl; congr (_ + _).
case: i => [[|i] i_lt] /=.
  by rewrite oppr0 big1 // => j; rewrite !mxE -val_eqE eq_sym /= => /negPf ->; rewrite mul0r.
rewrite (bigD1 (Ordinal (ltnW i_lt))) -?val_eqE /= ?ltn_eqF // big1 => [|j].
  by rewrite !mxE /= gtn_eqF // eqxx mulNr mulr_natl addr0.
rewrite !mxE -!val_eqE /= eqSS ![(j : nat) == _]eq_sym => /andP [/negPf -> /negPf ->].
by rewrite mul0r.
Qed.

Lemma bidiagonal_a : assumption_a A.
Proof.
apply: (@M_of_witness _ _ _ (\col_i (3 ^ i)%:R)) => [i j|i|i].
- rewrite !mxE -val_eqE /= => /negPf ->; rewrite subr0.
  by case: ifP; rewrite ?oppr_le0 ?ler0n.
- by rewrite mxE ltr0n expn_gt0.
rewrite shifted_entry (bidiagonal_mul (fun j => (3 ^ j)%:R)) mxE addrAC mulr2n addrK subr_gt0.
by case: (nat_of_ord i) => [|j]; rewrite ?ltr0n // -mulrnA ltr_nat expnSr ltn_pmul2l ?expn_gt0.
Qed.

(* The iterate x^k+1 has k ones, and then this sequence: 1/3, -1/9, -11/27, ... *)
Fixpoint tail (m : nat) : R := if m is j.+1 then (tail j *+ 2 - 1) / 3%:R else 3%:R^-1.
Definition profile k i := if (i < k)%N then 1 else tail (i - k).

Lemma tail_lt0 m : tail m.+1 < 0.
Proof.
elim: m => [|m IH]; rewrite [X in X < _]/= pmulr_llt0 ?invr_gt0 ?ltr0n // subr_lt0.
  by rewrite -[_ *+ 2]mulr_natl ltr_pdivr_mulr ?ltr0n // mul1r ltr_nat.
by rewrite (lt_trans _ ltr01) // pmulrn_llt0.
Qed.

Lemma profile_sign k i : sign (profile k i) = if (i <= k)%N then 1 else -1.
Proof.
rewrite signE /profile; case: ltngtP => [_|after|->]; first by rewrite sgr1.
  by rewrite -(subnSK after) ltr0_sg ?tail_lt0.
by rewrite subnn gtr0_sg // invr_gt0 ltr0n.
Qed.

Lemma profile_step k (y : 'cV[R]_n) : (forall i, sign (y i 0) = if (i < k)%N then 1 else -1) ->
  (A - D y) *m \col_i profile k i = b.
Proof.
have thirds (t : R) : t / 3%:R *+ 2 - -1 * (t / 3%:R) = t.
  by rewrite mulN1r opprK -mulrSr -mulr_natr divfK // pnatr_eq0.
have third := thirds 1; rewrite mul1r in third.
move=> signs; apply: vectorP => i; rewrite step_entry bidiagonal_mul signs !mxE addrAC /profile.
case: (nat_of_ord i) => [|j] /=.
  by rewrite subr0; case: ifP => _; rewrite ?third // mul1r mulr2n addrK.
have one_minus_two : 1 - 1 *+ 2 = -1 :> R by rewrite mulr2n opprD addNKr.
case: (ltngtP j.+1 k) => [_|after|<-].
- by rewrite mul1r [X in X - 1]mulr2n addrK.
- by rewrite subSn //= thirds addrAC subrr add0r.
- by rewrite subnn third.
Qed.

Let defined : well_defined A b (const_mx (-1)).
Proof. by move=> k; case: (a_step_M (x k) bidiagonal_a). Qed.

Lemma iterate_profile k : x k.+1 = \col_i profile k i.
Proof.
have next j : (forall i, sign (x j i 0) = if (i < j)%N then 1 else -1) ->
    x j.+1 = \col_i profile j i.
  by move=> signs; apply: (unit_injective (defined j)); rewrite gnm_step // profile_step.
elim: k => [|k IH]; apply: next => i; first by rewrite mxE signE sgrN1.
by rewrite IH mxE profile_sign.
Qed.

(* The last entry is still moving at step n + 1, and it would stay after a solution. *)
Lemma not_solved_early k : (0 < n)%N -> (k <= n)%N -> ~ solves A b (x k).
Proof.
move=> n_gt0 early solved; have last : (n.-1 < n)%N by rewrite prednK.
have : x n.+1 = x n.-1.+1 by rewrite prednK // !(solution_stays defined solved) // ltnW.
rewrite !iterate_profile => /matrixP /(_ (Ordinal last) 0) /eqP.
by rewrite !mxE /profile /= last ltnn subnn /= eq_sym invr_eq1 pnatr_eq1.
Qed.

End Bidiagonal.

Theorem bound_attained : Bound_attained.
Proof.
move=> R n n_gt0; split=> [||k]; [exact: bidiagonal_a | | exact: not_solved_early].
by apply: bound_n_plus_1; left; apply: bidiagonal_a.
Qed.
