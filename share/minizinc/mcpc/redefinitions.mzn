% What mcpc takes beyond standard FlatZinc. Its library defines these under flatzinc/.

predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate set_in_imp(var int: x, set of int: s, var bool: b);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: b);
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);

predicate mcpc_all_different(array[int] of var int: x);
predicate mcpc_all_different_except(array[int] of var int: x, set of int: except);
predicate mcpc_inverse(array[int] of var int: f, int: f_first, array[int] of var int: g, int: g_first);
predicate mcpc_global_cardinality(array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts);
predicate mcpc_global_cardinality_bounded(array[int] of var int: x, array[int] of int: cover, array[int] of int: low, array[int] of int: high);
predicate mcpc_bin_packing_load(array[int] of var int: load, int: first, array[int] of var int: bin, array[int] of int: weight);
predicate mcpc_bin_packing_capa(array[int] of int: capacity, int: first, array[int] of var int: bin, array[int] of int: weight);
predicate mcpc_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight);
predicate mcpc_circuit(array[int] of var int: next, int: first);
predicate mcpc_subcircuit(array[int] of var int: next, int: first);
predicate mcpc_table(array[int] of var int: x, int: rows, array[int] of int: cells);
predicate mcpc_regular(array[int] of var int: x, int: states, int: symbols, array[int] of int: moves, int: start,
                       set of int: accepting);
predicate mcpc_lex_less(array[int] of var int: x, array[int] of var int: y);
predicate mcpc_lex_lesseq(array[int] of var int: x, array[int] of var int: y);
predicate mcpc_value_precede_chain(array[int] of int: chain, array[int] of var int: x);
predicate mcpc_seq_precede_chain(array[int] of var int: x);
predicate mcpc_cumulative(array[int] of var int: start, array[int] of var int: duration,
                          array[int] of var int: usage, var int: capacity);
predicate mcpc_disjunctive(array[int] of var int: start, array[int] of var int: duration);
predicate mcpc_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration);
predicate mcpc_diffn(array[int] of var int: x, array[int] of var int: y,
                     array[int] of var int: width, array[int] of var int: height);

% FlatZinc renumbers every array from 1, so its first index travels separately.
function int: mcpc_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;
