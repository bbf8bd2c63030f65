package namf

import (
	"encoding/json"
	"fmt"
	"mime"
	"net/http"
	"strconv"

	"github.com/free5gc/openapi/mediatype/multipart"
	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// related is a multipart/related body: a JSON part, and the binary NGAP part that
// the JSON refers to by its Content-Id.
type related[T any] struct {
	JSON *T                        `multipart:"contentType:application/json"`
	NGAP *multipart.RelatedContent `multipart:"contentType:application/vnd.3gpp.ngap"`
}

// ngapRef is how the bodies that we write refer to their NGAP part.
var ngapRef = &models.RefToBinaryData{ContentId: "ngap"}

// relatedType lacks only the boundary. The type parameter is mandatory (RFC 2387 §3.1). Its slash
// is escaped, as any character of a quoted string may be (RFC 9110 §5.6.4), because free5gc reads
// a body as plain JSON if it finds "application/json" anywhere in the header.
const relatedType = `multipart/related; type="application\/json"; boundary=`

// encodeRelated writes the multipart body of a request. If ngap is nil, it has only the JSON part.
func encodeRelated[T any](data *T, ngap []byte) (httpapi.Body, error) {
	parts := related[T]{JSON: data}
	if ngap != nil {
		parts.NGAP = &multipart.RelatedContent{ContentID: ngapRef.ContentId, Content: ngap}
	}
	boundary, content, err := multipart.Marshal(&parts)
	if err != nil {
		return httpapi.Body{}, err
	}
	return httpapi.Body{Type: relatedType + strconv.Quote(boundary), Content: content}, nil
}

// decodeRelated reads a multipart body, or a plain JSON body as one without an NGAP part.
func decodeRelated[T any](body httpapi.Body) (related[T], error) {
	var parts related[T]
	var err error
	mediaType, parameters, _ := mime.ParseMediaType(body.Type) // empty if it cannot be read
	switch mediaType {
	case "multipart/related":
		err = multipart.Unmarshal(parameters["boundary"], body.Content, &parts)
	case "application/json":
		err = json.Unmarshal(body.Content, &parts.JSON)
	default:
		return parts, httpapi.Problemf(http.StatusUnsupportedMediaType, "",
			"the body is %q, and not multipart/related or application/json", body.Type)
	}

	if err != nil {
		return parts, unreadable(err.Error())
	}
	if parts.JSON == nil {
		return parts, unreadable("it has no JSON")
	}
	return parts, nil
}

func unreadable(reason string) error {
	return httpapi.Problemf(http.StatusBadRequest, "INVALID_MSG_FORMAT", "the body cannot be read: %s", reason)
}

// readRelated reads and decodes the body of a request.
func readRelated[T any](r *http.Request) (related[T], error) {
	body, err := httpapi.Read(r)
	if err != nil {
		return related[T]{}, err
	}
	return decodeRelated[T](body)
}

// ngapData returns the NGAP part that ref points to. member is the JSON member
// that holds ref, and is named in errors.
func (r related[T]) ngapData(member string, ref *models.RefToBinaryData) ([]byte, error) {
	if ref == nil {
		return nil, missing(member + ".ngapData")
	}
	if r.NGAP == nil || !isContentID(r.NGAP.ContentID, ref.ContentId) {
		return nil, missing(fmt.Sprintf("the NGAP part with Content-Id %q", ref.ContentId))
	}
	return r.NGAP.Content, nil
}

// isContentID reports whether a Content-Id header has the id, bare or in angle brackets.
func isContentID(header, id string) bool {
	return header == id || header == "<"+id+">"
}
