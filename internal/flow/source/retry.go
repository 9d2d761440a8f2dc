package source

import (
	"io"

	"amt/recfile"
)

// RecordsWithRetries is Records for a caller that can do something about a refusal. Each refusal goes to amend, which
// either changes the format for another try, or returns the error to give up with. It works on pipes too.
func (s *Stream) RecordsWithRetries(d Description, amend func(format *recfile.Format, refusal error) error) (*recfile.Reader, error) {
	s.Binary = s.Binary || d.mayBeBinary()
	if err := s.start(); err != nil {
		return nil, err
	}
	start := &recording{source: s.content, isOn: true}
	s.content = start
	defer func() { start.isOn = false }()
	for {
		start.position = 0
		reader, refusal := s.Records(d)
		if refusal == nil {
			return reader, nil
		}
		if err := amend(&d.Format, refusal); err != nil {
			return nil, err
		}
	}
}

// recording is a reader that can go back to its start for as long as it is on.
type recording struct {
	source   io.Reader
	recorded []byte
	position int
	isOn     bool
}

func (r *recording) Read(p []byte) (int, error) {
	if r.position < len(r.recorded) {
		n := copy(p, r.recorded[r.position:])
		r.position += n
		return n, nil
	}
	n, err := r.source.Read(p)
	if r.isOn {
		r.recorded = append(r.recorded, p[:n]...)
		r.position += n
	}
	return n, err
}
