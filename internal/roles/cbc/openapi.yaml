openapi: 3.1.0
info:
  title: nrcast CBC
  version: "1"
  description: Sends and cancels public warnings in a lab. An alert is on disk before any answer but an error. A query parameter that is unknown, malformed or repeated is refused.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers: [{url: "http://127.0.0.1:8412"}]
security: [{}, {token: []}, {certificate: []}]
paths:
  /api/v1/alerts:
    post:
      operationId: send
      summary: Send an alert, and wait for the nodes
      description: >
        An alert is sent only once if it is posted again with the same Idempotency-Key, or with the
        same CAP sender, identifier and sent time and no replay. So is a JSON alert without a key, while one with
        the same content is live, unless it has replace. All query parameters but dryRun are for an XML
        body alone. A boolean without a value is true. CAP signatures are not checked.
      parameters:
        - name: dryRun
          in: query
          description: Store and send nothing, and return the NGAP PDUs
          allowEmptyValue: true
          schema: {type: boolean}
        - {name: Idempotency-Key, in: header, schema: {type: string}}
        - {name: type, in: query, allowEmptyValue: true, schema: {$ref: "#/components/schemas/Type"}}
        - {name: messageIdentifier, in: query, schema: {$ref: "#/components/schemas/MessageIdentifier"}}
        - {name: everywhere, in: query, allowEmptyValue: true, schema: {type: boolean}}
        - {name: replace, in: query, allowEmptyValue: true, schema: {type: boolean}}
        - {name: pick, in: query, schema: {$ref: "#/components/schemas/Pick"}}
        - {name: replay, in: query, allowEmptyValue: true, schema: {$ref: "#/components/schemas/Replay"}}
        - {name: periodSeconds, in: query, schema: {$ref: "#/components/schemas/Period"}}
        - {name: durationSeconds, in: query, schema: {$ref: "#/components/schemas/Duration"}}
        - {name: recheckSeconds, in: query, schema: {$ref: "#/components/schemas/Recheck"}}
        - {name: maxWaitSeconds, in: query, schema: {$ref: "#/components/schemas/MaxWait"}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/Request"}}
          application/cap+xml: {schema: {type: string}}
          application/xml: {schema: {type: string}}
          text/xml: {schema: {type: string}}
      responses:
        "200":
          description: A duplicate, a dry run, or a CAP Cancel or Update that starts nothing
          content: &result {application/json: {schema: {$ref: "#/components/schemas/Result"}}}
        "201":
          description: On the air wherever it should be, or scheduled
          headers:
            Location: {description: The path of the alert, required: true, schema: {type: string}}
          content: *result
        "202":
          description: >
            Stored, but the air is not known to be as asked. See problems; the CBC keeps trying.
            Without problems, a node has the state "accepted, cells not reported"
          headers:
            Location: {description: "The path of the alert, if it is new", schema: {type: string}}
          content: *result
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: list
      summary: List alerts, the newest first
      parameters:
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
        - {name: before, in: query, schema: {type: integer, minimum: 1}, description: Only those with a lower id}
        - name: open
          in: query
          description: Only those that are scheduled, live or still to be stopped
          allowEmptyValue: true
          schema: {type: boolean}
      responses:
        "200":
          description: The alerts
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Alert"}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/alerts/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get:
      operationId: get
      summary: Show an alert
      responses:
        "200":
          description: The alert
          content: &alert {application/json: {schema: {$ref: "#/components/schemas/Alert"}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: cancel
      summary: Cancel an alert, and wait for the nodes
      responses:
        "200": {description: Off the air, content: *alert}
        "202": {description: "Cancelled, but a node has yet to answer or to end its last broadcast, or it is not stored; the CBC keeps trying", content: *alert}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/cancellations:
    post:
      operationId: cancelMany
      summary: Cancel several alerts or all, and wait once for the nodes
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Selection"}}}
      responses:
        "200":
          description: All are off the air
          content: &cancellation {application/json: {schema: {$ref: "#/components/schemas/Cancellation"}}}
        "202": {description: "An id is unknown, or an alert has problems; the CBC keeps trying", content: *cancellation}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/nodes:
    get:
      operationId: nodes
      summary: List the nodes that are connected or expected back
      responses:
        "200":
          description: The nodes
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Node"}}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: forget
      summary: Stop waiting for a node that has left for good
      parameters: [{name: name, in: query, required: true, schema: {type: string, examples: [gNB 1 of 208/93]}}]
      responses:
        "200":
          description: The node as it was last known. It is not sent the cancels that it misses
          content: {application/json: {schema: {$ref: "#/components/schemas/Node"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/openapi.yaml:
    get:
      operationId: describe
      summary: Get this document
      responses:
        "200": {description: The document, content: {application/yaml: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
    certificate: {type: mutualTLS}
  responses:
    Problem:
      description: >
        400, 413 and 415 are a request that cannot be read, 401 and 403 a caller that is not allowed,
        404 an unknown alert or node, 409 a node that is connected, 422 a refused alert, 503 a limit or an AMF out of reach,
        and 507 a store that cannot be written.
        After any of these nothing has changed. 500 is a store that cannot be read.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
  schemas:
    Problem:
      type: object
      required: [status, title, detail]
      properties: {status: {type: integer}, title: {type: string}, detail: {type: string}, cause: {type: string}}
    MessageIdentifier: {type: integer, minimum: 0, maximum: 65535}
    Period:
      description: Seconds from one broadcast to the next. 0 stands for the default
      type: integer
      minimum: 0
      maximum: 131071
      default: 10
    Duration:
      description: Seconds until the alert expires, unless CAP gives the time. 0 stands for the default
      type: integer
      minimum: 0
      maximum: 2592000
      default: 3600
    Recheck:
      description: >
        Seconds between the geo-fencing triggers that have phones outside the shapes check their position
        again: at least 6, or 0 for none. The default is the server's cbc.recheck. Not for ETWS
      type: integer
      minimum: 0
      maximum: 3600
    MaxWait:
      description: Seconds that a phone may look for its position, for an alert with shapes. By default the phone decides
      type: integer
      minimum: 0
      maximum: 254
    Pick:
      description: Which alert to take from a feed or an envelope of several, by its number from 1 or its identifier
      type: string
    Replay:
      description: Move the times of the CAP document so that it begins at present, and make it a new alert. Its references are to other replays
      type: boolean
    Type:
      type: string
      examples: [extreme, severe, national, amber, public-safety, eu-info, local-test, monthly-test, exercise,
        operator, earthquake, tsunami, earthquake-tsunami, etws-test, etws-other]
    Request:
      type: object
      additionalProperties: false
      properties:
        type: {$ref: "#/components/schemas/Type"}
        messageIdentifier: {$ref: "#/components/schemas/MessageIdentifier", description: In place of type}
        text: {type: string, description: Only ETWS can do without}
        language: {type: string, examples: [en]}
        tais: {type: array, items: {type: string, examples: ["1", 208-93-000001]}}
        cells: {type: array, items: {type: string, examples: ["0x10", "lte:208-93-0x101"]}}
        circles: {type: array, items: {type: string, examples: ["24.78,120.99,5km"]}}
        polygons: {type: array, items: {type: string, examples: ["24.7,120.9 24.9,120.9 24.8,121.1"]}}
        geojson: {type: object}
        cap:
          description: A CAP document. A text then takes the place of its own, and an area is for when it has no usable one
          type: string
          contentEncoding: base64
        pick: {$ref: "#/components/schemas/Pick"}
        replay: {$ref: "#/components/schemas/Replay"}
        everywhere: {type: boolean, description: Go to all cells if there is no area}
        replace: {type: boolean, description: "End every other alert. A CAP Test or Exercise ends only its like"}
        periodSeconds: {$ref: "#/components/schemas/Period"}
        durationSeconds: {$ref: "#/components/schemas/Duration"}
        recheckSeconds: {$ref: "#/components/schemas/Recheck"}
        maxWaitSeconds: {$ref: "#/components/schemas/MaxWait"}
    Result:
      type: object
      properties:
        alert: {$ref: "#/components/schemas/Alert"}
        duplicate: {type: boolean}
        ended: {type: array, items: {$ref: "#/components/schemas/Alert"}}
        note: {type: string}
    Selection:
      type: object
      description: It has either ids or all
      additionalProperties: false
      properties:
        ids: {type: array, maxItems: 10000, items: {type: integer}}
        all: {type: boolean, description: "Every alert that is scheduled, live or still to be stopped"}
    Cancellation:
      type: object
      required: [alerts]
      properties:
        alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}}
        unknown: {type: array, items: {type: integer}, description: The ids that no alert has}
    Alert:
      type: object
      required: [id, state, received, warnings]
      properties:
        id: {type: integer, description: 0 in a dry run}
        state: {enum: [scheduled, live, cancelled, replaced, expired], description: It is scheduled until its first warning starts}
        received: {type: string, format: date-time}
        ended: {type: string, format: date-time}
        capName: {type: string, description: "sender,identifier"}
        capSent: {type: string}
        capReferences: {type: array, items: {type: string}}
        rehearsal: {type: boolean}
        replay: {type: boolean}
        replace: {type: boolean}
        replaces: {type: array, items: {type: integer}, description: "The alerts that its start ends, and those before them that had yet to stop"}
        willReplace: {type: array, items: {type: integer}, description: "Of a scheduled alert, those of replaces that stay live until it starts"}
        fingerprint: {type: string}
        notes: {type: array, items: {type: string}}
        problems: {type: array, items: {type: string}, description: What keeps the air from being as state says}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
    Warning:
      type: object
      required: [messageIdentifier, serialNumber, class, periodSeconds, expires, dataCodingScheme, pages, segments, nodes]
      properties:
        messageIdentifier: {type: integer}
        serialNumber: {type: integer}
        class: {type: string}
        text: {type: string}
        language: {type: string}
        trackingAreas: {type: array, items: {$ref: "#/components/schemas/TAI"}}
        unknownTrackingAreas: {type: array, items: {$ref: "#/components/schemas/TAI"}}
        cells: {type: array, items: {$ref: "#/components/schemas/Cell"}}
        shapes: {type: array, items: {$ref: "#/components/schemas/Shape"}, description: As they are on the air}
        placement: {type: string, description: "Names the positions of the cells, if its cells follow from those"}
        moved: {type: string, format: date-time, description: "When cells left its area, until they have stopped"}
        areaGrowth: {type: number, description: 0.02 is 2% larger than was asked for}
        maxWaitSeconds: {type: integer}
        recheckSeconds: {type: integer}
        trigger: {$ref: "#/components/schemas/Trigger"}
        periodSeconds: {type: integer}
        effective: {type: string, format: date-time, description: "When it starts, if that is later than it was received"}
        notStarted: {type: boolean, description: "It waits for that time, or its alert has ended before"}
        expires: {type: string, format: date-time}
        dataCodingScheme: {type: integer}
        contents: {type: string, description: Hexadecimal}
        coordinates: {type: string, description: Hexadecimal}
        alphabet: {type: string}
        pages: {type: integer}
        segments: {type: integer}
        nodes: {type: object, additionalProperties: {$ref: "#/components/schemas/NodeStatus"}}
        fault: {type: string}
        ngap: {type: array, items: {type: string}, description: "Hexadecimal, in a dry run"}
    Trigger:
      description: The geo-fencing trigger of the present recheck period, or in a dry run the first
      type: object
      required: [messageIdentifier, serialNumber, at, confirmedCells]
      properties:
        messageIdentifier: {type: integer}
        serialNumber: {type: integer}
        at: {type: string, format: date-time}
        confirmedCells: {type: integer}
        ngap: {type: array, items: {type: string}, description: "Hexadecimal, in a dry run"}
    NodeStatus:
      type: object
      required: [state]
      properties:
        state:
          description: The last three are for OCUDU, which does not say whether a cell broadcasts
          enum: [no answer, on air, in no cell, displaced, not connected, not yet stopped, stopped, waiting for a beam,
            "accepted, cells not reported", waiting for its turn, held back]
        at: {type: string, format: date-time}
        cells: {type: array, items: {$ref: "#/components/schemas/Cell"}}
        waitingCells: {type: array, items: {$ref: "#/components/schemas/Cell"}, description: Mapped cells that no beam covers}
        displacedCells: {type: array, items: {$ref: "#/components/schemas/Cell"}, description: Another ETWS warning has its place there}
        missingCells: {type: array, items: {$ref: "#/components/schemas/Cell"}, description: Cells of the area that have failed or are full}
        fault: {type: string, description: "Why the node has not answered, or is not asked"}
        widened: {type: string, description: How the node carries the warning further than asked}
        until: {type: string, format: date-time, description: "When the last broadcast must be over, at a node that takes no cancel"}
    Node:
      type: object
      required: [name, presence]
      properties:
        name: {type: string, description: As in the nodes of a warning}
        presence: {enum: [connected, away, not listed by the AMF]}
        left: {type: string, format: date-time}
        ranNodeName: {type: string}
        host: {type: string}
        ocudu: {type: boolean, description: "It is asked for one broadcast at a time, and names no cells"}
        standIn: {type: boolean, description: "The gateway broadcasts in its place, which its own UEs do not hear"}
        trackingAreas: {type: array, items: {$ref: "#/components/schemas/TAI"}}
        cells: {type: array, items: {$ref: "#/components/schemas/Cell"}, description: Those that it has named or that the configuration gives it}
        warnings: {type: array, items: {$ref: "#/components/schemas/NodeWarning"}, description: What it may be broadcasting}
    NodeWarning:
      type: object
      required: [alert, state, messageIdentifier, serialNumber, expires]
      properties:
        alert: {type: integer}
        state: {enum: [live, cancelled, replaced, expired]}
        messageIdentifier: {type: integer}
        serialNumber: {type: integer}
        text: {type: string}
        expires: {type: string, format: date-time}
    PLMN: {type: object, properties: {mcc: {type: string}, mnc: {type: string}}}
    TAI: {type: object, properties: {plmn: {$ref: "#/components/schemas/PLMN"}, tac: {type: integer}}}
    Cell:
      type: object
      required: [rat, plmn, cellIdentity]
      properties:
        rat: {enum: [NR, E-UTRA]}
        plmn: {$ref: "#/components/schemas/PLMN"}
        cellIdentity: {type: integer}
        broadcasts: {type: integer, description: How often a stopped warning was broadcast}
    Point: {type: object, properties: {latitude: {type: number}, longitude: {type: number}}}
    Shape:
      type: object
      properties:
        circle:
          type: object
          properties: {centre: {$ref: "#/components/schemas/Point"}, radiusMetres: {type: number}}
        polygon: {type: array, items: {$ref: "#/components/schemas/Point"}}
