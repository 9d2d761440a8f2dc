//go:build !linux

package extsort

func adviseHugePages([]byte) {}
