module github.com/nrcast/nrcast

go 1.26.2

require (
	github.com/golang/geo v0.0.0-20260818125358-b200a1149890
	github.com/google/go-cmp v0.7.0
)
