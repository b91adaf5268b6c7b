(* Lemma 3.1, the bound n + 1, and Theorems 3.1 and 3.2. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype bigop finset.
From mathcomp Require Import order ssralg zmodp ssrnum matrix.
From Exactave Require Import Statements Basics MMatrices.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Steps.
Variables (R : realFieldType) (n : nat) (A : 'M[R]_n) (b : 'cV[R]_n).
Implicit Types v x y z : 'cV[R]_n.

(* Under (b) with v'b < 0, the result y of a step has a negative entry. *)
Lemma b_result_not_positive v x y :
  assumption_b A v -> dot v b < 0 -> (A - D x) *m y = b -> D y <> 1%:M.
Proof.
move=> holds negative step /matrixP identity; have [_ v_gt0 _] := holds.
move: negative; rewrite -step b_dot_step // ltNge sumr_ge0 // => i _.
have y_gt0 : 0 < y i 0 by have := identity i i; rewrite !mxE eqxx signE -sgr_cp0 => ->.
by rewrite pmulr_rge0 // subr_ge0 ger_pmull // sign_le1.
Qed.

(* If y is the result of some step, then the step from y does not go down. *)
Lemma step_rises x y z : M_matrix (A - D y) ->
  (A - D x) *m y = b -> (A - D y) *m z = b -> forall i, y i 0 <= z i 0.
Proof.
move=> M to_y to_z; apply: (M_monotone M) => i.
by rewrite to_z -to_y !step_entry ler_sub // sign_mul_self sign_mul_le.
Qed.

Lemma solutions_agree x y : (forall z, solves A b z -> M_matrix (A - D z)) ->
  solves A b x -> solves A b y -> y = x.
Proof.
move=> M; suff below z z' : solves A b z -> solves A b z' -> forall i, z i 0 <= z' i 0.
  by move=> ? ?; apply: vectorP => i; apply/eqP; rewrite eq_le !below.
move=> solved /solves_entries rows; apply: (M_monotone (M _ solved)) => i.
by move/solves_linear: solved => ->; rewrite step_entry -rows ler_sub ?sign_mul_le.
Qed.

End Steps.

Theorem lemma_3_1 : Lemma_3_1.
Proof.
move=> R n A b x0 hypotheses.
suff M k : M_matrix (A - D (gnm A b x0 k)) by split=> // k; case: (M k).
case: hypotheses => [|[v [holds start negative]]]; first exact: a_step_M.
elim: k => [|k [_ unit _]]; apply: (b_step_M holds) => //.
exact: b_result_not_positive holds negative (mulKVmx unit b).
Qed.

(* From x^1 on the iterates rise, and each one that is no solution has a new positive entry. *)
Section Counting.
Variables (R : realFieldType) (n : nat) (A : 'M[R]_n) (b x0 : 'cV[R]_n).
Local Notation x := (gnm A b x0).
Hypothesis M : forall k, M_matrix (A - D (x k)).
Hypothesis defined : well_defined A b x0.

Let positives k := [set i | 0 < x k i 0].

Lemma iterates_rise k i : x k.+1 i 0 <= x k.+2 i 0.
Proof. exact: step_rises (M _) (gnm_step defined k) (gnm_step defined k.+1) i. Qed.

Lemma solved_or_new_positive k :
  solves A b (x k.+2) \/ (#|positives k.+1| < #|positives k.+2|)%N.
Proof.
have [/subsetP none_new|some_new] := boolP (positives k.+2 \subset positives k.+1); last first.
  right; apply: proper_card; rewrite properE some_new andbT; apply/subsetP => i.
  by rewrite !inE => /lt_le_trans; apply; apply: iterates_rise.
left; apply/solves_entries => i.
rewrite -[in RHS](gnm_step defined k.+1) step_entry signE; congr (_ - _).
have := none_new i; rewrite !inE; case: (ltrgt0P (x k.+2 i 0)) => [_ before|negative _|-> _].
- by rewrite gtr0_sg ?before ?mul1r.
- by rewrite ltr0_sg ?mulN1r // (le_lt_trans (iterates_rise k i)).
- by rewrite mulr0.
Qed.

Lemma solved_or_many_positives k :
  solves A b (x k.+1) \/ (#|positives 1| + k <= #|positives k.+1|)%N.
Proof.
elim: k => [|k [solved|many]]; first by right; rewrite addn0.
  by left; rewrite (solution_stays defined solved).
have [|more] := solved_or_new_positive k; [by left | right].
by rewrite addnS (leq_ltn_trans many).
Qed.

(* The iterates cannot gain all n entries. If x^k+1 > 0 then A - I is an M-matrix, and
   x^1 <= 0 gives (A - I) x^1 >= b = (A - I) x^k+2, so that x^1 >= x^k+2 > 0. *)
Lemma no_full_gain k (i : 'I_n) : (forall j, x 1 j 0 <= 0) -> ~ positive (x k.+1).
Proof.
move=> first_le0 all_gt0; suff : x k.+2 i 0 <= x 1 i 0.
  by move=> /(le_trans (iterates_rise k i)) /(lt_le_trans (all_gt0 i)); rewrite ltNge first_le0.
apply: (M_monotone (M k.+1)) => j.
rewrite gnm_step // -[in X in X <= _](gnm_step defined 0) !step_entry ler_sub //.
by rewrite ler_wnmul2r // [X in _ <= X]signE gtr0_sg ?sign_le1.
Qed.

Lemma solved_after_n_plus_1 : solves A b (x n.+1).
Proof.
have [//|many] := solved_or_many_positives n; apply/solves_entries => i.
have at_most : (#|positives n.+1| <= n)%N by rewrite -[X in (_ <= X)%N]card_ord max_card.
have none : positives 1 = set0.
  by apply/eqP; rewrite -cards_eq0 -leqn0 -(leq_add2r n) (leq_trans many).
have all : positives n.+1 = setT.
  by apply/eqP; rewrite eqEcard subsetT cardsT card_ord (leq_trans _ many) ?leq_addl.
case: (@no_full_gain n i) => j.
  by move/setP/(_ j): none; rewrite !inE leNgt => ->.
by move/setP/(_ j): all; rewrite !inE.
Qed.

End Counting.

Theorem bound_n_plus_1 : Bound_n_plus_1.
Proof.
move=> R n A b x0 /lemma_3_1 [M defined]; have solved := solved_after_n_plus_1 M defined.
by split=> //; exists n.+1; split=> // [|later]; [rewrite addn1 | apply: solution_stays].
Qed.

Theorem theorem_3_1 : Theorem_3_1.
Proof.
move=> R n A b x0 /bound_n_plus_1 [defined [k [early solved stays]]].
by split=> //; exists k; split=> //; rewrite (leq_trans early) // leq_add // leq_pmull.
Qed.

Theorem theorem_3_2 : Theorem_3_2.
Proof.
move=> R n A b hypotheses.
have M z : solves A b z -> M_matrix (A - D z).
  case: hypotheses => [holds _|[v [holds negative]] /solves_linear solved]; first exact: a_step_M.
  exact/(b_step_M holds)/(b_result_not_positive holds negative solved).
suff /bound_n_plus_1 [_ [k [_ solved _]]] : gnm_hypotheses A b 0.
  by exists (gnm A b 0 k); split=> // y; apply: solutions_agree.
case: hypotheses => [|[v [holds negative]]]; [by left | right; exists v; split=> //].
move=> /matrixP identity; move: negative; rewrite /dot big1 ?ltxx // => i _.
by have /eqP := identity i i; rewrite !mxE eqxx signE sgr0 eq_sym oner_eq0.
Qed.
