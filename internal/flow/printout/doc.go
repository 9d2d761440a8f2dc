// Package printout reads printed reports as the pages and lines that they would be on paper, and compares two of them.
//
// A report is a text file in any encoding and framing that package recfile reads. Its pages begin at form feeds, or
// where the ASA carriage control in its first column says so. What cannot be seen on paper is left out: blanks at the
// end of a line, and empty lines at the end of a page. A report from a mainframe can therefore equal its twin in plain text.
//
// [Compare] pairs the lines in their order with package align, and so holds only as many as it needs to find its
// place again after lines that one report lacks.
package printout
