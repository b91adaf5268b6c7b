(* The statements about ||A^-1|| and rho(|A^-1|): Lemmas 1.1, 2.2 and 2.3, and Remark 3.1. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype bigop order.
From mathcomp Require Import ssralg zmodp ssrnum matrix mxalgebra.
From Exactave Require Import Statements Basics MMatrices.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section SmallNorm.
Variables (R : realFieldType) (n : nat) (A : 'M[R]_n).
Hypothesis small : inverse_norm_below_one A.
Implicit Types b d x y : 'cV[R]_n.

(* A lengthens every nonzero vector. *)
Lemma not_lengthened x : (forall i, `|(A *m x) i 0| <= `|x i 0|) -> x = 0.
Proof.
have [unit shortens] := small; move=> shorter; apply: (unit_injective unit); rewrite mulmx0.
case: (A *m x =P 0) => // /shortens; rewrite mulKmx // ltNge ler_sum // => i _.
rewrite -!expr2 -[X in X <= _]real_normK ?num_real // -[X in _ <= X]real_normK ?num_real //.
by rewrite !expr2 ler_pmul.
Qed.

Lemma interval_nonsingular d : (forall i, `|d i 0| <= 1) -> A - diag d \in unitmx.
Proof.
move=> bounded; apply: unit_of_injective => x; rewrite mulmxBl => /subr0_eq same.
by apply: not_lengthened => i; rewrite same diag_mul normrM ler_pimull.
Qed.

(* A general ordered field has no limits, so existence cannot come from a contraction. Instead,
   start from a linear system and bend its terms d_i x_i into |x_i|, one at a time. *)
Definition term (bent : seq 'I_n) d x i := if i \in bent then `|x i 0| else d i 0 * x i 0.

Lemma term_lipschitz bent d x y i :
  `|d i 0| <= 1 -> `|term bent d x i - term bent d y i| <= `|x i 0 - y i 0|.
Proof.
by rewrite /term; case: ifP => _ ?; rewrite ?ler_dist_dist // -mulrBr normrM ler_pimull.
Qed.

Lemma bent_solvable b bent d : (forall i, `|d i 0| <= 1) ->
  exists x, forall i, (A *m x) i 0 = b i 0 + term bent d x i.
Proof.
elim: bent d => [|j bent IH] d bounded.
  have := mulKVmx (interval_nonsingular bounded) b; move: (_ *m b) => x <-; exists x => i.
  by rewrite mulmxBl sub_entry diag_mul subrK.
(* Solve with slope 1 at j, and with slope -1. One of the two results has the sign it needs. *)
pose with_slope s : 'cV[R]_n := \col_i if i == j then s else d i 0.
have solve s : `|s| <= 1 -> exists x, forall i, (A *m x) i 0 = b i 0 + term bent (with_slope s) x i.
  by move=> ?; apply: IH => i; rewrite mxE; case: ifP.
have fits s x i : s * x j 0 = `|x j 0| -> term bent (with_slope s) x i = term (j :: bent) d x i.
  by rewrite /term inE mxE; case: eqP => [-> ->|] //=; case: ifP.
have [|x x_rows] := solve 1; first by rewrite normr1.
have [|y y_rows] := solve (-1); first by rewrite normrN normr1.
have [x_ge0|x_lt0] := leP 0 (x j 0).
  by exists x => i; rewrite x_rows fits // mul1r ger0_norm.
have [y_le0|y_gt0] := leP (y j 0) 0.
  by exists y => i; rewrite y_rows fits // mulN1r ler0_norm.
suff /subr0_eq same : x - y = 0 by have := lt_trans x_lt0 y_gt0; rewrite same ltxx.
apply: not_lengthened => i.
rewrite mulmxBr !sub_entry x_rows y_rows opprD addrACA subrr add0r /term !mxE.
case: eqP => [->|_]; last exact: term_lipschitz.
case: ifP => _; first exact: ler_dist_dist.
rewrite mul1r mulN1r opprK (le_trans (ler_norm_add _ _)) // ltr0_norm // gtr0_norm //.
by rewrite distrC addrC ler_norm.
Qed.

End SmallNorm.

Theorem lemma_1_1 : Lemma_1_1.
Proof.
move=> R n A small b; have [i|x] := @bent_solvable _ _ _ small b (enum 'I_n) 0.
  by rewrite mxE normr0 ler01.
rewrite /term => rows; exists x; split=> [|y /solves_entries y_rows].
  by apply/solves_entries => i; rewrite rows mem_enum addrK.
apply/subr0_eq/(not_lengthened small) => i; rewrite mulmxBr !sub_entry rows mem_enum /= -y_rows.
by rewrite -addrA opprD addNKr opprD opprK ler_dist_dist.
Qed.

Theorem lemma_2_2 : Lemma_2_2.
Proof. by move=> R n A d small bounded; apply: interval_nonsingular => // i; rewrite ler_norml. Qed.

Theorem lemma_2_3 : Lemma_2_3.
Proof.
move=> R n A b x0 small; suff defined : well_defined A b x0.
  by split=> //; apply: repeated_signs_solve.
by move=> k; apply: interval_nonsingular => // i; rewrite mxE sign_bounded.
Qed.

Theorem remark_singular_norm : Remark_singular_norm.
Proof.
move=> R n A /Ordinal i small v holds; have [_ v_gt0 _] := holds.
have unit : (A - 1%:M)^T \in unitmx.
  by rewrite unitmx_tr -diag_ones interval_nonsingular // => j; rewrite mxE normr1.
by have := v_gt0 i; rewrite -(mulKmx unit v) b_null_vector // mulmx0 mxE ltxx.
Qed.

Section Symmetric.
Variables (R : realFieldType) (n : nat).
Implicit Types (K : 'M[R]_n) (x : 'cV[R]_n).

(* Write x_i = t_i u_i with u > 0 and Ku > 0, and let w_ij = u_i K_ij u_j. Then x'Kx is
   sum t_i^2 u_i (Ku)_i + sum w_ij t_i (t_j - t_i), and by symmetry the second sum is half of
   - sum w_ij (t_j - t_i)^2. *)
Lemma symmetric_M_semidefinite K x : K^T = K -> M_matrix K -> 0 <= dot x (K *m x).
Proof.
move=> symmetric M; have [u u_gt0 Ku_gt0] := witness_of_M M; have [Z _ _] := M.
pose t i := x i 0 / u i 0; pose w i j := u i 0 * (K i j * u j 0).
have xE i : x i 0 = t i * u i 0 by rewrite divfK // gt_eqF.
have wC i j : w j i = w i j by rewrite /w -[in LHS]symmetric mxE mulrC [K i j * _]mulrC -mulrA.
have cross : 0 <= \sum_i \sum_j t i * (t j - t i) * w i j.
  rewrite -(@pmulrn_lge0 _ _ 2) // mulr2n [X in _ + X]exchange_big -big_split sumr_ge0 //= => i _.
  rewrite -big_split sumr_ge0 //= => j _.
  rewrite (wC i j) -mulrDl -[t j - t i]opprB mulrN addrC -mulrBl -[t j - t i]opprB !mulNr oppr_ge0.
  have [->|off] := eqVneq i j; first by rewrite subrr !mul0r.
  by rewrite mulr_ge0_le0 -?expr2 ?sqr_ge0 // pmulr_rle0 // pmulr_lle0 // Z.
apply: le_trans cross _; apply: ler_sum => i _.
under eq_bigr do rewrite mulrBr mulrBl.
rewrite sumrB -!mulr_sumr ler_subl_addr ler_paddr //.
  by have := ltW (Ku_gt0 i); rewrite mxE => ?; rewrite -expr2 mulr_ge0 ?sqr_ge0 // pmulr_rge0.
rewrite mxE mulr_sumr ler_sum // => j _.
by rewrite !xE mulrACA [K i j * (t j * _)]mulrCA.
Qed.

End Symmetric.

(* With K = A - I and x = Ay, |x|^2 = |Ky|^2 + 2 y'Ky + |y|^2. *)
Theorem remark_symmetric_norm : Remark_symmetric_norm.
Proof.
move=> R n A symmetric + holds; apply; have [_ unit _] := a_matrix_M holds.
split=> // x; have := mulKVmx unit x; move: (invmx A *m x) => y <- x_neq0.
have [_ K_unit _] := holds; set K := A - 1%:M in K_unit.
have semidefinite : 0 <= dot y (K *m y).
  by apply: symmetric_M_semidefinite holds; rewrite linearB /= trmx1 symmetric.
have Ky_neq0 : K *m y <> 0.
  by move=> null; apply: x_neq0; rewrite -(mulKmx K_unit y) null !mulmx0.
have -> : A *m y = K *m y + y by rewrite mulmxBl mul1mx subrK.
rewrite dotD ![dot (_ + _) _]dotC !dotD [dot (K *m y) y]dotC addrA ltr_addr -addrA.
by rewrite ltr_paddr ?addr_ge0 ?dot_self_gt0.
Qed.

(* If zB = lambda z, then weighting |z| by u gives |lambda| |z|u <= |z|Bu < |z|u. *)
Lemma radius_of_witness (R : realFieldType) n (B : 'M[R]_n) u :
  0 <=m B -> positive u -> positive (u - B *m u) -> radius_below_one B.
Proof.
move=> B_ge0 u_gt0 shrinks C embed increasing lambda /eigenvalueP [z eigen z_neq0].
have embed_gt0 t : 0 < t -> 0 < embed t by move=> /increasing; rewrite rmorph0.
have embed_ge0 t : 0 <= t -> 0 <= embed t.
  by rewrite le0r => /predU1P [->|/embed_gt0 /ltW]; rewrite ?rmorph0.
pose weighted (y : 'cV[R]_n) := \sum_i `|z 0 i| * embed (y i 0).
have weighted_gt0 y : positive y -> 0 < weighted y.
  move=> y_gt0; have /rV0Pn [i nonzero] := z_neq0; rewrite /weighted (bigD1 i) //= ltr_paddr //.
    by apply: sumr_ge0 => j _; rewrite mulr_ge0 // ltW // embed_gt0.
  by rewrite mulr_gt0 ?normr_gt0 ?embed_gt0.
rewrite -(gtr_pmull _ (weighted_gt0 _ u_gt0)); apply: (@le_lt_trans _ _ (weighted (B *m u))).
  rewrite /weighted; under [X in _ <= X]eq_bigr do rewrite mxE rmorph_sum mulr_sumr.
  rewrite exchange_big mulr_sumr ler_sum //= => j _.
  under eq_bigr do rewrite rmorphM mulrA.
  rewrite -mulr_suml mulrA ler_pmul2r ?embed_gt0 // -normrM.
  move/matrixP/(_ 0 j): eigen; rewrite !mxE => <-.
  rewrite (le_trans (ler_norm_sum _ _ _)) // ler_sum // => i _.
  by rewrite normrM mxE [`|embed _|]ger0_norm // embed_ge0 //; have := B_ge0 i j; rewrite mxE.
rewrite -subr_gt0 -sumrB; under eq_bigr do rewrite -mulrBr -rmorphB -sub_entry.
exact: weighted_gt0.
Qed.

Theorem remark_radius_below_one : Remark_radius_below_one.
Proof.
move=> R n A holds; have M := a_matrix_M holds; have [_ unit inverse_ge0] := M; split=> //.
have -> : abs (invmx A) = invmx A.
  by apply/matrixP => i j; rewrite mxE ger0_norm //; have := inverse_ge0 i j; rewrite mxE.
have [u u_gt0 Ku_gt0] := witness_of_M holds; apply: (radius_of_witness inverse_ge0 u_gt0).
by apply: (M_positive M); rewrite mulmxBr mulKVmx // -[X in _ - X]mul1mx -mulmxBl.
Qed.
