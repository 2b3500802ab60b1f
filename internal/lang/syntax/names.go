package syntax

import "mcpc/internal/source"

// IsPlainName reports whether name can be written without quotes.
func IsPlainName(name string) bool {
	s := scanner{src: name}
	s.next()
	return s.kind == tIdent && s.start == 0 && s.end == len(name) && isWordByte(name[0])
}

// NameAt reports whether the token at pos spells the name or operator.
func NameAt(file *source.File, pos source.Pos, name string) bool {
	s := scanner{src: file.Text, end: file.Offset(pos)}
	s.next()
	if s.kind == tIdent || s.kind == tBacktick || s.kind == tInt {
		return s.name() == name
	}
	return spelling[s.kind] == name
}
