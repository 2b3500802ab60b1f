package crosscheck

import "slices"

func occurrences(values []int64, v int64) int64 {
	return int64(len(values) - len(slices.DeleteFunc(slices.Clone(values), func(w int64) bool { return w == v })))
}

func distinctCount(values []int64) int {
	return len(slices.Compact(slices.Sorted(slices.Values(values))))
}

func onArray(text string, holds func(a val, x []int64) bool) *op {
	return unary(tBool, tInts, text, func(a val) val { return truth(holds(a, a.ints())) })
}

func global(count int, text string, holds func(n []int64) bool) *op {
	return onInts(tBool, count, text, func(n []int64) val { return truth(holds(n)) })
}

// isOneCycle reports whether the successors in a lead from the first of nodes through all of them and back.
func isOneCycle(a val, nodes []int64) bool {
	node := nodes[0]
	for step := range nodes {
		next := a.at(node)
		if node = next.n; next.undefined || (node == nodes[0]) != (step == len(nodes)-1) {
			return false
		}
	}
	return true
}

func movingNodes(a val) (nodes []int64) {
	for i, next := range a.ints() {
		if node := a.base + int64(i); next != node {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func apart(start1, size1, start2, size2 int64) bool {
	return start1+size1 <= start2 || start2+size2 <= start1
}

var globalOps = []*op{
	onArray("all_different(#0)", func(_ val, x []int64) bool { return distinctCount(x) == len(x) }),
	onArray("alldifferent_except_0(#0)", func(_ val, x []int64) bool {
		x = slices.DeleteFunc(x, func(n int64) bool { return n == 0 })
		return distinctCount(x) == len(x)
	}),
	onArray("all_equal(#0)", func(_ val, x []int64) bool { return distinctCount(x) == 1 }),
	onArray("increasing(#0)", func(_ val, x []int64) bool { return slices.IsSorted(x) }),
	onArray("circuit(#0)", func(a val, x []int64) bool { return len(movingNodes(a)) == len(x) && isOneCycle(a, movingNodes(a)) }),
	onArray("subcircuit(#0)", func(a val, _ []int64) bool { return len(movingNodes(a)) == 0 || isOneCycle(a, movingNodes(a)) }),
	onArray("value_precede_chain([1, 0, 2], #0)", func(_ val, x []int64) bool {
		precedes := func(s, t int64) bool { at := slices.Index(x, t); return at < 0 || slices.Contains(x[:at], s) }
		return precedes(1, 0) && precedes(0, 2)
	}),
	onArray("regular(#0, 2, 2, [| 1, 2 | 1, 0 |], 1, {1})", func(_ val, x []int64) bool {
		state := int64(1)
		for _, symbol := range x {
			if symbol < 1 || symbol > 2 || state+symbol == 4 {
				return false
			}
			state = symbol
		}
		return state == 1
	}),
	binary(tBool, tInts, tInts, "lex_less(#0, #1)", func(a, b val) val { return truth(slices.Compare(a.ints(), b.ints()) < 0) }),
	binary(tBool, tInts, tInt, "member(#0, #1)", func(a, v val) val { return truth(slices.Contains(a.ints(), v.n)) }),
	binary(tInt, tInts, tInt, "count(#0, #1)", func(a, v val) val { return num(occurrences(a.ints(), v.n)) }),
	unary(tInt, tInts, "nvalue(#0)", func(a val) val { return num(int64(distinctCount(a.ints()))) }),
	unary(tInt, tInts, "arg_max(#0)", func(a val) val { return num(a.base + int64(slices.Index(a.ints(), slices.Max(a.ints())))) }),
	unary(tInts, tInts, "sort(#0)", func(a val) val { return array(1, slices.Sorted(slices.Values(a.ints()))...) }),
	global(3, "table([#0, #1, #2], [| 0, 1, 1 | 1, 0, 2 | 1, 1, -1 | 2, 2, 2 | 0, 0, 0 |])", func(n []int64) bool {
		return slices.Contains([][3]int64{{0, 1, 1}, {1, 0, 2}, {1, 1, -1}, {2, 2, 2}, {}}, [3]int64(n))
	}),
	global(4, "inverse([#0, #1], array1d(0..1, [#2, #3]))", func(n []int64) bool {
		return slices.Equal(n, []int64{0, 1, 1, 2}) || slices.Equal(n, []int64{1, 0, 2, 1})
	}),
	global(4, "global_cardinality([#0, #1], [0, 1], [#2, #3])", func(n []int64) bool {
		return occurrences(n[:2], 0) == n[2] && occurrences(n[:2], 1) == n[3]
	}),
	global(3, "bin_packing_capa([3, 2], [#0, #1, #2], [2, 1, 2])", func(n []int64) bool {
		load := map[int64]int64{1: 0, 2: 0}
		for i, weight := range []int64{2, 1, 2} {
			load[n[i]] += weight
		}
		return len(load) == 2 && load[1] <= 3 && load[2] <= 2
	}),
	global(5, "cumulative([#0, #1, 0], [size(#2), 2, 1], [2, size(#3), 1], size(#4) + 1)", func(n []int64) bool {
		starts, durations, usages := []int64{n[0], n[1], 0}, []int64{size(n[2]), 2, 1}, []int64{2, size(n[3]), 1}
		return !slices.ContainsFunc(starts, func(time int64) bool {
			var used int64
			for i, start := range starts {
				if start <= time && time < start+durations[i] {
					used += usages[i]
				}
			}
			return used > size(n[4])+1
		})
	}),
	global(3, "disjunctive([#0, #1, 1], [size(#2), 2, 1])", func(n []int64) bool {
		d := size(n[2])
		return apart(n[1], 2, 1, 1) && (d == 0 || apart(n[0], d, n[1], 2) && apart(n[0], d, 1, 1))
	}),
	global(4, "diffn([#0, #1], [#2, 0], [2, size(#3) + 1], [1, 2])", func(n []int64) bool {
		return apart(n[0], 2, n[1], size(n[3])+1) || apart(n[2], 1, 0, 2)
	}),
}
