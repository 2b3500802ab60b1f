package syntax

import "mcpc/internal/source"

// Parse reads a model or a .dzn file that belongs to set. After a syntax error
// it carries on with the next item, so the File is never nil. Arrays of integer
// literals are read straight into an IntArray.
func Parse(set *source.Set, file *source.File) (*File, source.Diagnostics) {
	return &File{Source: file}, source.Diagnostics{set.Errorf(file.Pos(0), "the parser is not built yet")}
}
