package tools

import "io"

type progress struct{}

func (p *progress) clear() {}

func (s *session) endProgress() {}

// tracked counts what is read from r towards the progress bar; size is -1 when unknown.
func (s *session) tracked(r io.Reader, _ int64) io.Reader { return r }
