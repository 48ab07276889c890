package xmltree

import "strings"

// misc passes over the white space, comments and instructions outside the root.
func (p *parser) misc(beforeRoot bool) error {
	for {
		p.skipSpace()
		var err error
		switch {
		case p.at("<?"):
			err = p.instruction()
		case p.at("<!DOCTYPE") && beforeRoot && !p.doc.doctype:
			err = p.doctype()
		case p.at("<!"):
			err = p.comment()
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (p *parser) skipPast(end, what string) error {
	n := strings.Index(p.src[p.pos:], end)
	if n < 0 {
		return p.errorf(p.pos, "%s is not closed", what)
	}
	p.pos += n + len(end)
	return nil
}

func (p *parser) comment() error {
	if !p.at("<!--") {
		return p.errorf(p.pos, `"<!" starts no comment here`)
	}
	p.pos += len("<!--")
	if err := p.skipPast("--", "a comment"); err != nil {
		return err
	}
	if !p.at(">") {
		return p.errorf(p.pos, `a comment may not hold "--"`)
	}
	p.pos++
	return nil
}

func (p *parser) instruction() error {
	start := p.pos + len("<?")
	p.pos = ncNameEnd(p.src, start)
	switch target := p.src[start:p.pos]; {
	case strings.EqualFold(target, "xml"):
		return p.errorf(start, "the XML declaration must be the very first thing in the file; remove what stands before it")
	case target == "", !p.at("?>") && !p.skipSpace():
		return p.errorf(start, "a processing instruction is malformed")
	}
	return p.skipPast("?>", "a processing instruction")
}

// doctype passes over a document type declaration. What it declares is
// neither checked in detail nor used.
func (p *parser) doctype() error {
	p.doc.doctype = true
	malformed := p.errorf(p.pos, "the DOCTYPE is malformed")
	p.pos += len("<!DOCTYPE")
	p.skipSpace()
	if _, name := p.qualifiedName(); name == "" || !p.externalID() {
		return malformed
	}
	if p.at("[") {
		for p.pos++; !p.at("]"); {
			if !p.subsetItem() {
				return malformed
			}
		}
		p.pos++
		p.skipSpace()
	}
	if !p.at(">") {
		return malformed
	}
	p.pos++
	return nil
}

// externalID passes over the optional address of a DTD.
func (p *parser) externalID() bool {
	p.skipSpace()
	literals := 0
	switch {
	case p.at("SYSTEM"):
		literals = 1
	case p.at("PUBLIC"):
		literals = 2
	default:
		return true
	}
	p.pos += len("SYSTEM")
	for range literals {
		spaced := p.skipSpace()
		if _, quoted := p.literal(); !spaced || !quoted {
			return false
		}
	}
	p.skipSpace()
	return true
}

func (p *parser) subsetItem() bool {
	switch {
	case p.skipSpace():
		return true
	case p.at("<!--"):
		return p.comment() == nil
	case p.at("<?"):
		return p.instruction() == nil
	case p.at("%"):
		return p.skipPast(";", "a reference") == nil
	case !p.at("<!ELEMENT") && !p.at("<!ATTLIST") && !p.at("<!ENTITY") && !p.at("<!NOTATION"):
		return false
	}
	for p.pos < len(p.src) {
		if _, quoted := p.literal(); quoted {
			continue
		}
		p.pos++
		if c := p.src[p.pos-1]; c == '>' || c == '"' || c == '\'' {
			return c == '>'
		}
	}
	return false
}
