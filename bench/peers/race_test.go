package main

import "testing"

func TestScore(t *testing.T) {
	const five, six, proof = "_objective = 5;\n----------\n", "_objective = 6;\n----------\n", "==========\n"
	for _, c := range []struct {
		ours, theirs outcome
		maximising   bool
		want         float64
	}{
		{outcome{output: five}, outcome{output: six}, false, 1},
		{outcome{output: five}, outcome{output: six}, true, 0},
		{outcome{output: six}, outcome{output: "=====UNKNOWN=====\n"}, false, 1},
		{outcome{output: five}, outcome{output: five + proof}, false, 0},
		{outcome{output: five, seconds: 1}, outcome{output: five, seconds: 9}, false, 0.5},
		{outcome{output: five + proof, seconds: 1.9}, outcome{output: five + proof, seconds: 3.1}, false, 0.75},
		{outcome{output: "----------\n", seconds: 0.1}, outcome{output: "----------\n", seconds: 0.9}, false, 0.5},
	} {
		if got := score(readAnswer(c.ours, c.maximising), readAnswer(c.theirs, c.maximising)); got != c.want {
			t.Errorf("%+v scores %g", c, got)
		}
	}
}
