// Package mef reads, writes and verifies GeoNetwork's Metadata Exchange Format.
//
// [Open] lists the records of an archive of any version, zipped or not, and of
// the other things that people have: XML files, CSW responses, and folders or
// ZIP files of these. Each [Entry] loads into a [Record], whose documents and
// attachments are read only when asked for. [Writer] writes records in a form
// that every GeoNetwork can import, and [Record.Verify] says what is wrong with one.
//
// To work on many records at once, see package convert.
package mef
