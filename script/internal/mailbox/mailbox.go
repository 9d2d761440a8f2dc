// Package mailbox carries an interrupt's value to a running report of the same user. It uses a local
// socket named after the process, which Windows has too; a signal could carry no value there.
package mailbox

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

// MaxValue is the highest value of an interrupt; the lowest is 0.
const MaxValue = 99

const (
	version  = 1 // the first byte of a message; the value is the second
	accepted = 1 // the answer, where 0 is a refusal

	// startGrace lets a report that was started a moment ago get as far as listening.
	startGrace = time.Second
	patience   = 5 * time.Second
)

func socketPath(folder string, pid int) string {
	return filepath.Join(folder, strconv.Itoa(pid)+".sock")
}

// Listen calls receive, from another goroutine, with each value that is sent to this process, until
// stop is called. Receive reports whether it could take the value.
func Listen(receive func(value int) bool) (stop func(), err error) {
	var failures []error
	for _, folder := range folders() {
		listener, err := listenIn(folder)
		if err == nil {
			served := make(chan struct{})
			go func() { serve(listener, receive); close(served) }()
			return func() { _ = listener.Close(); <-served }, nil
		}
		failures = append(failures, err)
	}
	return nil, errors.Join(failures...)
}

func listenIn(folder string) (net.Listener, error) {
	if err := os.Mkdir(folder, 0o700); err != nil && !errors.Is(err, os.ErrExist) {
		return nil, err
	}
	if err := checkPrivate(folder); err != nil {
		return nil, err
	}
	path := socketPath(folder, os.Getpid())
	_ = os.Remove(path) // left by a killed process that had this number
	return net.Listen("unix", path)
}

func serve(listener net.Listener, receive func(int) bool) {
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		_ = conn.SetDeadline(time.Now().Add(patience))
		var message [2]byte
		var answer [1]byte
		if _, err := io.ReadFull(conn, message[:]); err == nil && message[0] == version && message[1] <= MaxValue && receive(int(message[1])) {
			answer[0] = accepted
		}
		_, _ = conn.Write(answer[:]) // a sender that has gone needs no answer
		_ = conn.Close()
	}
}

// Send returns once the process has taken the value. A process that does not listen is left alone.
func Send(pid, value int) error {
	if value < 0 || value > MaxValue {
		return fmt.Errorf("the value of an interrupt is from 0 to %d, not %d", MaxValue, value)
	}
	conn := dial(pid)
	for deadline := time.Now().Add(startGrace); conn == nil; conn = dial(pid) {
		if time.Now().After(deadline) {
			return fmt.Errorf("process %d is not a running report of yours with an INTERRUPT routine", pid)
		}
		time.Sleep(startGrace / 50)
	}
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(patience))
	var answer [1]byte
	_, err := conn.Write([]byte{version, byte(value)})
	if err == nil {
		_, err = io.ReadFull(conn, answer[:])
	}
	switch {
	case err != nil:
		return fmt.Errorf("process %d does not answer: %w", pid, err)
	case answer[0] != accepted:
		return fmt.Errorf("process %d has too many interrupts waiting", pid)
	}
	return nil
}

func dial(pid int) net.Conn {
	for _, folder := range folders() {
		if checkPrivate(folder) != nil {
			continue
		}
		if conn, err := net.DialTimeout("unix", socketPath(folder, pid), patience); err == nil {
			return conn
		}
	}
	return nil
}
