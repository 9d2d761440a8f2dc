package list

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// ParseJSON reads one JSON value. Numbers keep their spelling and members their order.
func ParseJSON(text string) (Value, error) {
	text = strings.TrimPrefix(text, "\uFEFF")
	if !json.Valid([]byte(text)) {
		// Only Unmarshal tells where the fault is.
		err := json.Unmarshal([]byte(text), new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			err = placed(text, int(syntax.Offset)-1, err)
		}
		return Value{}, err
	}
	if err := checkRoom(2 * (strings.Count(text, ",") + strings.Count(text, "["))); err != nil {
		return Value{}, err
	}
	p := jsonParser{text: text}
	v, err := p.value(0)
	if err != nil {
		return Value{}, placed(text, p.next-1, err)
	}
	return v, nil
}

func placed(text string, offset int, err error) error {
	before := text[:max(offset, 0)]
	line := 1 + max(strings.Count(before, "\n"), strings.Count(before, "\r"))
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:])
	return fmt.Errorf("line %d, column %d: %w", line, column, err)
}

// jsonParser walks text that is known to be valid.
type jsonParser struct {
	text string
	next int
}

// peek returns the start of the next value, or a closing bracket.
func (p *jsonParser) peek() byte {
	for p.text[p.next] <= ' ' || p.text[p.next] == ',' || p.text[p.next] == ':' {
		p.next++
	}
	return p.text[p.next]
}

func (p *jsonParser) value(depth int) (Value, error) {
	switch p.peek() {
	case '[':
		return p.container(List, depth+1)
	case '{':
		return p.container(Object, depth+1)
	case '"':
		text, err := p.quoted()
		return Value{Kind: Text, Text: text}, err
	}
	word := p.text[p.next:]
	if end := strings.IndexAny(word, ",]} \t\r\n"); end >= 0 {
		word = word[:end]
	}
	p.next += len(word)
	switch word {
	case "null":
		return Value{}, nil
	case "true", "false":
		return Value{Kind: Bool, Text: word}, nil
	}
	return Value{Kind: Number, Text: word}, nil
}

func (p *jsonParser) container(kind Kind, depth int) (v Value, err error) {
	p.next++
	if depth > MaxDepth {
		return v, errTooDeep
	}
	for v.Kind = kind; p.peek() != ']' && p.peek() != '}'; {
		var name string
		if kind == Object {
			if name, err = p.quoted(); err != nil {
				return v, err
			}
		}
		item, err := p.value(depth)
		if err != nil {
			return v, err
		}
		item.Name = name
		v.Items = append(v.Items, item)
	}
	p.next++
	return v, nil
}

func (p *jsonParser) quoted() (text string, err error) {
	start := p.next
	escaped := false
	for p.next++; p.text[p.next] != '"'; p.next++ {
		if p.text[p.next] == '\\' {
			escaped = true
			p.next++
		}
	}
	p.next++
	raw := p.text[start:p.next]
	if !escaped {
		return raw[1 : len(raw)-1], nil
	}
	if err = json.Unmarshal([]byte(raw), &text); err != nil {
		return "", err
	}
	if strings.Count(text, "\uFFFD") > strings.Count(raw, "\uFFFD")+strings.Count(strings.ToLower(raw), `\ufffd`) {
		return "", errors.New("the text holds half a character: " + strconv.Quote(text[:min(len(text), 40)]))
	}
	return text, nil
}
