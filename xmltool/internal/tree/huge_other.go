//go:build !linux

package tree

func preferHugePages[T any]([]T) {}
