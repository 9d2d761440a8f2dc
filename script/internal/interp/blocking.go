package interp

import (
	"context"
	"io"
	"io/fs"
	"os"
	"time"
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

// openFile is os.OpenFile that ends with the run: opening a named pipe waits for its other end.
func (m *machine) openFile(path string, flag int) (*os.File, error) {
	open := func() (*os.File, error) { return os.OpenFile(path, flag, 0o666) }
	if info, err := os.Stat(path); err != nil || !isPipe(info) {
		return open()
	}
	_ = m.out.Flush() // the writer keeps its error for the next write
	return await(m.ctx, 0, open)
}

func isPipe(info fs.FileInfo) bool { return info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0 }

// pipeOutput is an output whose reader may stall.
type pipeOutput struct {
	ctx  context.Context
	pipe io.Writer
}

func (w pipeOutput) Write(p []byte) (int, error) {
	return await(w.ctx, drainGrace, func() (int, error) { return w.pipe.Write(p) })
}

// abandonable returns out, or for a pipe a writer that does not outwait a cancelled run.
func abandonable(ctx context.Context, out io.Writer) io.Writer {
	if file, ok := out.(*os.File); ok {
		if info, err := file.Stat(); err == nil && isPipe(info) {
			return pipeOutput{ctx, out}
		}
	}
	return out
}

// stdout returns standard output for anything but PRINT, whose last line then comes first.
func (m *machine) stdout() io.Writer {
	m.printed.Release()
	return m.out
}
