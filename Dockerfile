# A static nrcast and nothing else. docs/containers.md is the guide.
ARG GO_IMAGE=golang:1.26

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /out/nrcast ./cmd/nrcast \
    && mkdir -p /out/state/nrcast

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/nrcast /usr/local/bin/
# A new volume takes its owner from the image's folder.
COPY --from=build --chown=65532:65532 /out/state/ /var/lib/
USER 65532:65532
ENV PATH=/usr/local/bin XDG_STATE_HOME=/var/lib
VOLUME /var/lib/nrcast
EXPOSE 8412/tcp 38412/sctp 4997/udp
ENTRYPOINT ["nrcast"]
CMD ["serve", "--config", "/etc/nrcast/nrcast.yaml"]
