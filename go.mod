module github.com/mefkit/mefkit

go 1.26.0

require (
	github.com/dustin/go-humanize v1.1.0
	github.com/google/uuid v1.6.0
	github.com/klauspost/compress v1.20.5
	golang.org/x/sys v0.50.0
	golang.org/x/text v0.44.0
)
