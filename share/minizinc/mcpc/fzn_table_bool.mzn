predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: rows) =
  mcpc_table(x, card(index_set_1of2(rows)), array1d(rows));
