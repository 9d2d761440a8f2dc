// Package xmltool reads, queries, edits and writes XML 1.0 with namespaces.
//
// Every reader checks that the document is well-formed and applies its internal DTD. None opens a file or address
// that a document names.
//
// There are two ways to work with a document. The first streams it from a [Source]: [Compile] an XPath, and ask the
// [Query] for values, markup or a table. Where the expression needs only one subtree at a time, the document passes
// through in small batches and its size does not matter. [Query.Edit] works the same way, and keeps only the places
// that change, so that every other byte is written back as it was. [Check] and [Format] stream too, and
// [Compare] tells how two documents of any size differ in meaning.
//
// The second way holds the document in memory as a [Document], whose nodes can be walked and changed. It follows
// .NET's XmlDocument, because LION's XML types do.
//
// Underneath, internal/xmlenc turns bytes into UTF-8, internal/scan cuts that into tokens, internal/tree builds nodes
// from them, internal/xpath evaluates expressions on the nodes, and internal/diff compares them.
package xmltool
