// What the server sends and takes. Go writes an empty list as null, or leaves it out.

type Point = { latitude: number; longitude: number };
type Circle = { centre: Point; radiusMetres: number };
type Shape = { circle?: Circle; polygon?: Point[] };
type PLMN = { mcc: string; mnc: string };
type CGI = { rat: string; plmn: PLMN; cellIdentity: number };
type JSONValue = string | number | boolean | null | JSONValue[] | { [name: string]: JSONValue };

// Requests

type Places = { circles?: string[]; polygons?: string[]; geojson?: JSONValue; cells?: string[]; tais?: string[] };

type AlertRequest = Places & {
  type?: string;
  text?: string;
  language?: string;
  everywhere?: boolean;
  periodSeconds?: number;
  durationSeconds?: number;
  recheckSeconds?: number;
  maxWaitSeconds?: number;
  cap?: string;
  pick?: string;
  replay?: boolean;
};

// /api/v1/alerts

type NodeStatus = {
  state: string;
  cells?: (CGI & { broadcasts?: number })[];
  waitingCells?: CGI[];
  displacedCells?: CGI[];
  missingCells?: CGI[];
  widened?: string;
};

type Warning = {
  messageIdentifier: number;
  serialNumber: number;
  class: string;
  text?: string;
  language?: string;
  cells?: CGI[];
  trackingAreas?: { plmn: PLMN; tac: number }[];
  shapes?: Shape[];
  areaGrowth?: number;
  periodSeconds: number;
  recheckSeconds?: number;
  effective?: string;
  expires: string;
  notStarted?: boolean;
  alphabet?: string;
  pages: number;
  segments: number;
  nodes: Record<string, NodeStatus>;
};

type Alert = {
  id: number;
  state: string;
  received: string;
  ended?: string;
  warnings: Warning[];
  notes?: string[];
  problems?: string[];
};
type SendResult = { alert?: Alert; duplicate?: boolean; ended?: Alert[]; note?: string };

// /api/v1/nodes

type RANNode = { name: string; presence: string };

// /console/previews

type Preview = { refusal?: string; alert?: Alert; duplicateOf?: number; ends?: number[]; note?: string };

// /console/sessions

type SessionLocation = {
  areaSessionId?: number;
  shapes: Shape[];
  intendedServiceAreas: string[];
  tais: string[];
  cells: string[];
};

type Session = {
  service: string;
  context: string;
  state: string;
  nodes: { node: string; state: string; notYetStopped?: boolean }[];
  shapes: Shape[];
  locations: SessionLocation[];
};

type SessionList = { sessions: Session[]; unavailable?: string };
type SessionResult = { session: string; complete: boolean; notes: string[]; problems: string[] };

// /console/state

type ShownAlert = { messageIdentifier: number; serialNumber: number; time: string; class: string; text: string };

type Phone = {
  id: number;
  name: string;
  model: string;
  position: Point;
  travels?: boolean;
  cell: string;
  shown: ShownAlert[] | null;
  alertCount: number;
  why: string;
  reads: number;
  spared: number;
  sessions: string[] | null;
};

type Arrival = { messageIdentifier: number; serialNumber: number; phones: number; first: string; last: string };
type Satellite = { beam: string; position: Point; track: Point[] };
type LocalCell = { cgi: CGI; name: string; isBeam?: boolean; beam?: Circle; hasWarning?: boolean };
type Entry = { number: number; time: string; source: string; topic: string; text: string; repeats?: number };
type AlertType = { name: string; messageIdentifier: number; words: string; group: string };

type State = {
  run: string;
  time: string;
  demo?: { scenes: string[]; scene: string; caption: string; speed: number };
  typeMenu: AlertType[];
  example: AlertRequest;
  cells: { cgi: CGI; coverage?: Circle }[] | null;
  mappedCells: CGI[] | null;
  hasAir: boolean;
  localCells: LocalCell[] | null;
  satellites: Satellite[] | null;
  sessions: (Shape & { session: string })[] | null;
  sessionCells: Record<string, number>;
  phones: Phone[] | null;
  arrivals: Arrival[] | null;
  timeline: Entry[] | null;
  timelineCount: number;
  timelineNewer: number;
  timelineEnd: number;
};

// /console/cells

type PDU = { kind: string; hex: string; summary: string; [field: string]: JSONValue };

type InspectorRow = {
  name: string;
  topic: string;
  sibs: { type: string; valueTag?: number }[] | null;
  earlier?: boolean;
  betweenBroadcasts?: boolean;
  notBroadcasting?: boolean;
  windows?: { period: number; starts: number[]; length: number };
  marks: { age: number; message: number }[] | null;
  latest?: number;
};

type Inspection = {
  name: string;
  tacs: number[] | null;
  windowLength?: number;
  pwsValidityTime?: string;
  earlierValidityTime?: string;
  pagingCycle?: number;
  areas: (Shape & { id?: number; words: string; sessions: string[] | null })[] | null;
  wholeCell: string[] | null;
  slotsInFrame: number;
  now: number;
  rows: InspectorRow[];
  messages: PDU[] | null;
};
