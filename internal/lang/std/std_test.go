package std_test

import (
	"slices"
	"strings"
	"testing"

	"mcpc/internal/ir"
	"mcpc/internal/lang/std"
	"mcpc/internal/lang/syntax"
	"mcpc/internal/source"
)

func libraryFiles() map[std.File]bool {
	files := map[std.File]bool{}
	for _, name := range std.Names() {
		for _, file := range std.Lookup(name) {
			files[file] = true
		}
	}
	return files
}

func TestDefinitionsAreIndexedAndDocumented(t *testing.T) {
	public := std.Names()
	for file := range libraryFiles() {
		set := new(source.Set)
		parsed, faults := syntax.Parse(set, set.AddLibrary(file.Name, file.Text))
		if faults != nil {
			t.Error(faults)
		}
		lines := strings.Split(file.Text, "\n")
		for _, item := range parsed.Items {
			var name string
			switch item := item.(type) {
			case *syntax.FuncDecl:
				name = item.Name
			case *syntax.VarDecl:
				name = item.Name
			}
			at := set.Locate(item.Pos())
			if !slices.Contains(std.Lookup(name), file) {
				t.Errorf("%v: %q is not in the index", at, name)
			}
			if slices.Contains(public, name) && !strings.HasSuffix(lines[at.Line-2], "*/") {
				t.Errorf("%v: %q has no doc comment", at, name)
			}
		}
	}
}

func TestLibraryHasTheNamesOfTheIR(t *testing.T) {
	for prefix, names := range map[string][]string{
		"amo_": ir.AMONames, "card_": ir.CardNames, "pb_": ir.PBNames, "int_": ir.IntNames,
		"": slices.Concat(ir.VarChoiceNames, ir.ValChoiceNames),
	} {
		for _, name := range names {
			if std.Lookup(prefix+name) == nil {
				t.Errorf("no annotation %s%s", prefix, name)
			}
		}
	}
	for op := ir.OpAllDifferent; op < ir.NumOps; op++ {
		if std.Lookup("native_"+op.String()) == nil {
			t.Errorf("no predicate native_%s", op)
		}
	}
}

func TestHasInclude(t *testing.T) {
	for name, want := range map[string]bool{
		"globals.mzn": true, "globals.mzl": true, "alldifferent.mzn": true, "all_different_int.mzn": true,
		"count_fn.mzn": true, "cumulative_opt.mzn": true, "chuffed.mzn": true, "vehicle_routing.mzn": true,
		"globals": false, "globals.dzn": false, "alldiferent.mzn": false, "mine/table.mzn": false,
	} {
		if std.HasInclude(name) != want {
			t.Errorf("HasInclude(%q) is not %v", name, want)
		}
	}
}
