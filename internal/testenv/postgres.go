package testenv

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// PostgresPassword is the password of the test server's user. No output may ever show it.
const PostgresPassword = "s3cret-of-the-test"

// Postgres starts a server of the test's own on loopback, and returns the address of its empty database.
// Without PostgreSQL the test is skipped, or fails under CI.
func Postgres(t testing.TB) string {
	t.Helper()
	programs := postgresPrograms(t)
	dir := Must(os.MkdirTemp("", "amt-postgres"))
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	data := filepath.Join(dir, "data")
	passwordFile := filepath.Join(dir, "password")
	if err := os.WriteFile(passwordFile, []byte(PostgresPassword), 0o644); err != nil {
		t.Fatal(err)
	}
	run := func(program string, arguments ...string) {
		t.Helper()
		cmd := exec.Command(filepath.Join(programs, program), arguments...)
		cmd.Dir = dir
		dropRoot(t, cmd)
		if output, err := cmd.CombinedOutput(); err != nil {
			log, _ := os.ReadFile(filepath.Join(dir, "log"))
			t.Fatalf("%s: %v\n%s%s", program, err, output, log)
		}
	}
	port := freePort(t)
	options := "-c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -p " + strconv.Itoa(port)
	run("initdb", "-D", data, "-U", "amt", "-A", "password", "--pwfile", passwordFile, "-E", "UTF8", "--locale", "C", "--no-sync")
	run("pg_ctl", "-D", data, "-o", options, "-l", filepath.Join(dir, "log"), "-w", "start")
	t.Cleanup(func() { run("pg_ctl", "-D", data, "-m", "immediate", "-w", "stop") })
	return fmt.Sprintf("postgres://amt:%s@127.0.0.1:%d/postgres?sslmode=disable", PostgresPassword, port)
}

// postgresPrograms returns the folder of the server's programs, which Debian keeps off the PATH.
func postgresPrograms(t testing.TB) string {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) > 0 && runtime.GOOS != "windows" { // Wine sees them, but cannot run them.
		return filepath.Dir(found[len(found)-1])
	}
	return filepath.Dir(Need(t, "initdb"))
}

func freePort(t testing.TB) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}
