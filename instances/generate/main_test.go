package main

import (
	"bytes"
	"os"
	"testing"
)

func TestSeedReproducesTheCommittedInstance(t *testing.T) {
	want, err := os.ReadFile("../village.dat")
	if err != nil {
		t.Fatal(err)
	}
	if got := (recipe{couriers: 3, items: 10, spare: 20, seed: 2}).instance(); !bytes.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
