// Package diff compares two XML documents by meaning, in memory that does not grow with their size.
//
// It works in two steps. First a [Reader] reduces each document to an [Outline]: its elements, attributes and text,
// without the spelling and without what the [Rules] ignore. An outline lies in a scratch file once it is large, and
// holds for each element a digest of all that is inside it.
//
// Then [Compare] walks both outlines from the top, and descends only where the digests differ. Children that have a
// key are sorted to find their partners. The others are paired in order by package align.
package diff
