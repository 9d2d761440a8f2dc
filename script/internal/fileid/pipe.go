package fileid

import (
	"context"
	"io"
	"io/fs"
	"os"
	"time"

	"amt/internal/base/safefile"
)

// drainGrace is how long a cancelled run waits for the reader of its output, so that its files are still closed
// when that reader has stalled.
const drainGrace = time.Second

// await makes a call that the other end of a pipe can keep waiting. It abandons the call that long after ctx ends.
func await[T any](ctx context.Context, grace time.Duration, call func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return result, err
	case <-time.After(grace):
		return none, ctx.Err()
	}
}

// openFile opens a file to write it.
func (s *Set) openFile(path string, flag int) (*os.File, error) {
	return openWithin(s, path, func() (*os.File, error) { return safefile.OpenFile(path, flag, 0o666) })
}

// openWithin makes a call of open end with the run, since opening a named pipe waits for its other end.
func openWithin[F any](s *Set, path string, open func() (F, error)) (F, error) {
	info, err := os.Stat(path)
	if err != nil || !isPipe(info) {
		return open()
	}
	s.host.ShowOutput()
	return await(s.host.Context, 0, open)
}

func isPipe(info fs.FileInfo) bool { return info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0 }

// cancellableReader is a file on disk whose reading ends with the run.
type cancellableReader struct {
	ctx  context.Context
	file io.Reader
}

func (r cancellableReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.file.Read(p)
}

// pipeReader is a pipe or terminal, which may keep a read waiting.
type pipeReader struct {
	host *Host
	pipe io.Reader
}

func (r pipeReader) Read(p []byte) (int, error) {
	r.host.ShowOutput()
	return await(r.host.Context, 0, func() (int, error) { return r.pipe.Read(p) })
}

// cancellableWriter is an output that ends with the run.
type cancellableWriter struct {
	ctx context.Context
	out io.Writer
}

func (w cancellableWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}

// pipeWriter is an output whose reader may stall.
type pipeWriter struct {
	ctx  context.Context
	pipe io.Writer
}

func (w pipeWriter) Write(p []byte) (int, error) {
	return await(w.ctx, drainGrace, func() (int, error) { return w.pipe.Write(p) })
}

// Abandonable returns out or, if that is a pipe, a writer that stops waiting for it once ctx has ended.
func Abandonable(ctx context.Context, out io.Writer) io.Writer {
	file, ok := out.(*os.File)
	if !ok {
		return out
	}
	info, err := file.Stat()
	if err != nil || !isPipe(info) {
		return out
	}
	return pipeWriter{ctx, out}
}
