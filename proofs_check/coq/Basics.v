(* Entries of the objects in Statements.v, and facts about GNM that need no assumption on A. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype bigop order.
From mathcomp Require Import ssralg zmodp ssrnum matrix.
From Exactave Require Import Statements.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Basics.
Variables (R : realFieldType) (n : nat).
Implicit Types (A : 'M[R]_n) (b d u v x y : 'cV[R]_n) (s t : R).

Lemma vectorP x y : (forall i, x i 0 = y i 0) -> x = y.
Proof. by move=> same; apply/matrixP => i j; rewrite ord1. Qed.

Lemma nonzero_entry x : x <> 0 -> exists i, x i 0 != 0.
Proof.
move=> x_neq0; apply/existsP; apply: contra_notT x_neq0 => /existsPn zero.
by apply: vectorP => i; rewrite mxE; apply/eqP/negPn.
Qed.

Lemma nonnegativeP x : 0 <=m x <-> forall i, 0 <= x i 0.
Proof. by split=> [ge0 i|ge0 i j]; [have := ge0 i 0 | rewrite (ord1 j)]; rewrite mxE. Qed.

(* Unlike mxE, these leave matrix products folded. *)
Lemma add_entry x y i : (x + y) i 0 = x i 0 + y i 0.
Proof. by rewrite mxE. Qed.

Lemma sub_entry x y i : (x - y) i 0 = x i 0 - y i 0.
Proof. by rewrite !mxE. Qed.

Lemma scale_entry t x i : (t *: x) i 0 = t * x i 0.
Proof. by rewrite mxE. Qed.

Lemma diag_mul d x i : (diag d *m x) i 0 = d i 0 * x i 0.
Proof.
rewrite mxE (bigD1 i) //= big1 ?addr0 => [|j]; first by rewrite mxE eqxx.
by rewrite mxE eq_sym => /negPf ->; rewrite mul0r.
Qed.

Lemma diag_ones : diag (const_mx 1) = 1%:M :> 'M[R]_n.
Proof. by apply/matrixP => i j; rewrite !mxE; case: eqP. Qed.

Lemma signE t : sign t = Num.sg t.
Proof. by rewrite /sign; case: sgrP. Qed.

Lemma sign_bounded t : `|sign t| <= 1.
Proof. by rewrite signE normr_sg; case: (t != 0); rewrite ?ler01. Qed.

Lemma sign_le1 t : sign t <= 1.
Proof. exact: le_trans (ler_norm _) (sign_bounded t). Qed.

Lemma sign_mul_self t : sign t * t = `|t|.
Proof. by rewrite signE -normrEsg. Qed.

(* This is the paper's xi >= 0. *)
Lemma sign_mul_le s t : sign s * t <= `|t|.
Proof. by rewrite (le_trans (ler_norm _)) // normrM ler_pimull ?sign_bounded. Qed.

Lemma step_entry A x y i : ((A - D x) *m y) i 0 = (A *m y) i 0 - sign (x i 0) * y i 0.
Proof. by rewrite mulmxBl sub_entry diag_mul [(\col__ _) _ _]mxE. Qed.

Lemma shifted_entry A x i : ((A - 1%:M) *m x) i 0 = (A *m x) i 0 - x i 0.
Proof. by rewrite mulmxBl mul1mx sub_entry. Qed.

Lemma solves_entries A b x : solves A b x <-> forall i, (A *m x) i 0 - `|x i 0| = b i 0.
Proof.
have entry i : (A *m x - abs x) i 0 = (A *m x) i 0 - `|x i 0|.
  by rewrite sub_entry [abs x _ _]mxE.
split=> [/subr0_eq <- i|rows]; first by rewrite entry.
by apply/eqP; rewrite subr_eq0; apply/eqP/vectorP => i; rewrite entry.
Qed.

Lemma solves_linear A b x : solves A b x <-> (A - D x) *m x = b.
Proof.
split=> [/solves_entries rows|<-]; [apply: vectorP | apply/solves_entries] => i;
  by rewrite step_entry sign_mul_self.
Qed.

Lemma unit_of_injective A : (forall x, A *m x = 0 -> x = 0) -> A \in unitmx.
Proof.
move=> injective; rewrite -unitmx_tr unitmxE unitfE; apply/det0P => -[w /eqP w_neq0 null].
apply/w_neq0/trmx_inj; rewrite trmx0; apply: injective.
by rewrite -[A]trmxK -trmx_mul null trmx0.
Qed.

Lemma unit_injective A x y : A \in unitmx -> A *m x = A *m y -> x = y.
Proof. by move=> unit same; rewrite -(mulKmx unit x) same mulKmx. Qed.

(* The largest multiple of u that lies below x touches it. *)
Lemma touching_multiple u x (i0 : 'I_n) : positive u ->
  exists t m, (forall i, 0 <= (x - t *: u) i 0) /\ (x - t *: u) m 0 = 0.
Proof.
move=> u_gt0; have [m _ least] := @arg_minP _ _ _ i0 xpredT (fun i => x i 0 / u i 0) isT.
exists (x m 0 / u m 0), m; split=> [i|]; rewrite !mxE.
  by rewrite subr_ge0 -ler_pdivl_mulr ?least.
by rewrite divfK ?subrr // gt_eqF.
Qed.

Lemma dotE x y : dot x y = (x^T *m y) 0 0.
Proof. by rewrite mxE; apply: eq_bigr => i _; rewrite mxE. Qed.

Lemma dotC x y : dot x y = dot y x.
Proof. by apply: eq_bigr => i _; rewrite mulrC. Qed.

Lemma dotD v x y : dot v (x + y) = dot v x + dot v y.
Proof. by rewrite !dotE mulmxDr mxE. Qed.

Lemma dotZ v t x : dot v (t *: x) = t * dot v x.
Proof. by rewrite !dotE -scalemxAr mxE. Qed.

Lemma dot_self_gt0 x : x <> 0 -> 0 < dot x x.
Proof.
move=> /nonzero_entry [i nonzero]; rewrite /dot (bigD1 i) //= ltr_paddr //.
  by apply: sumr_ge0 => j _; rewrite -expr2 sqr_ge0.
by rewrite -expr2 lt0r sqr_ge0 sqrf_eq0 nonzero.
Qed.

Section Iteration.
Variables (A : 'M[R]_n) (b x0 : 'cV[R]_n).
Hypothesis defined : well_defined A b x0.
Local Notation x := (gnm A b x0).

Lemma gnm_step k : (A - D (x k)) *m x k.+1 = b.
Proof. exact: mulKVmx. Qed.

Lemma repeated_signs_solve k : D (x k.+1) = D (x k) -> solves A b (x k.+1).
Proof. by move=> same; apply/solves_linear; rewrite same gnm_step. Qed.

Lemma solution_stays k later : solves A b (x k) -> (k <= later)%N -> x later = x k.
Proof.
move=> /solves_linear solved /subnK <-; elim: (later - k)%N => // more IH.
by rewrite addSn /= IH -[X in _ *m X]solved mulKmx.
Qed.

End Iteration.
End Basics.

(* x^k+1 is easier to handle through gnm_step than as a product with an inverse. *)
Arguments gnm : simpl never.
