//go:build !linux

package extsort

func prepare([]byte) {}
