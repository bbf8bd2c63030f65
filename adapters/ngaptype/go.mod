module github.com/nrcast/nrcast/adapters/ngaptype

go 1.26.2

require (
	github.com/free5gc/aper v1.1.1
	github.com/free5gc/ngap v1.2.0
	github.com/nrcast/nrcast v0.0.0
)

require (
	github.com/golang/geo v0.0.0-20260818125358-b200a1149890 // indirect
	github.com/google/go-cmp v0.7.0 // indirect
	github.com/sirupsen/logrus v1.10.2 // indirect
	github.com/tim-ywliu/nested-logrus-formatter v1.3.2 // indirect
	golang.org/x/sys v0.50.0 // indirect
)

// The main module asks for a version that no longer has package ngapType.
replace github.com/free5gc/ngap => github.com/free5gc/ngap v1.1.3

replace github.com/nrcast/nrcast => ../..
