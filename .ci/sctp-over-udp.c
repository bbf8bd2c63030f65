// Preloaded into a program that uses libsctp, this gives it SCTP over UDP (RFC 6951) from usrsctp.
// It has the calls that OCUDU makes on its one-to-many sockets, for 127.0.0.1 only, and ignores
// socket options. The program holds one end of a socket pair, so that it can poll as usual.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <usrsctp.h>

enum { max_fd = 1024, max_associations = 64, max_message = 1 << 16 };

// Linux's values and layouts, which differ from those of usrsctp.h.
enum { linux_msg_notification = 0x8000, linux_assoc_change = 0x8001, linux_comm_up = 0, linux_shutdown_comp = 3 };
struct linux_assoc_change {
  uint16_t type, flags;
  uint32_t length;
  uint16_t state, error, outbound_streams, inbound_streams;
  int32_t id;
};
struct linux_sndrcvinfo {
  uint16_t stream, ssn, flags;
  uint32_t ppid, context, lifetime, tsn, cumulative_tsn;
  int32_t id;
};

// An endpoint is a socket as the program sees it.
static struct endpoint {
  bool in_use;
  int our_end;
  struct sockaddr_in local;
  struct socket *listener;
} endpoints[max_fd];

static struct association {
  struct socket *sctp; // NULL in a free entry
  int id, fd;
  int our_end; // a duplicate, which outlives the endpoint
  struct sockaddr_in peer;
} associations[max_associations];

static pthread_mutex_t associations_lock = PTHREAD_MUTEX_INITIALIZER;

// A label precedes each message in a socket pair.
struct label {
  int id, flags;
  struct sockaddr_in peer;
};

#define REAL(name) ((typeof(&name))dlsym(RTLD_NEXT, #name))

static bool is_ours(int fd) { return fd >= 0 && fd < max_fd && endpoints[fd].in_use; }

static int fail(int reason) {
  errno = reason;
  return -1;
}

static struct sockaddr_in loopback(in_port_t port) {
  return (struct sockaddr_in){.sin_family = AF_INET, .sin_port = port, .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static void detach(void *(*run)(void *), void *argument) {
  pthread_t thread;
  pthread_create(&thread, NULL, run, argument);
  pthread_detach(thread);
}

// Starting usrsctp

static _Thread_local bool starting;

static void start_once(void) {
  const char *port = getenv("SCTP_UDP_LOCAL");
  starting = true;
  usrsctp_init(port ? atoi(port) : 9900, NULL, NULL);
  starting = false;
}

static struct socket *new_sctp_socket(in_port_t port) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, start_once);

  struct socket *sctp = usrsctp_socket(AF_INET, SOCK_STREAM, IPPROTO_SCTP, NULL, NULL, 0, NULL);
  if (!sctp) return NULL;
  int on = 1;
  usrsctp_setsockopt(sctp, IPPROTO_SCTP, SCTP_NODELAY, &on, sizeof on);
  struct sockaddr_in local = loopback(port);
  if (usrsctp_bind(sctp, (struct sockaddr *)&local, sizeof local) == 0) return sctp;
  usrsctp_close(sctp);
  return NULL;
}

// usrsctp would take UDP on every address.
int bind(int fd, __CONST_SOCKADDR_ARG address, socklen_t size) {
  if (!starting) return REAL(bind)(fd, address, size);
  if (address.__sockaddr__->sa_family != AF_INET) return fail(EAFNOSUPPORT);
  struct sockaddr_in local = loopback(address.__sockaddr_in__->sin_port);
  return REAL(bind)(fd, (struct sockaddr *)&local, sizeof local);
}

// remote_udp_port looks an SCTP port up in SCTP_UDP_REMOTE.
static int remote_udp_port(int sctp_port) {
  int port = 9899;
  for (char *rest = getenv("SCTP_UDP_REMOTE"); rest && *rest;) {
    int number = strtol(rest, &rest, 10);
    if (*rest != '=') port = number;
    if (*rest == '=' && number == sctp_port) return atoi(rest + 1);
    rest = strchr(rest, ',');
    if (rest) rest++;
  }
  return port;
}

// Associations

static void deliver(const struct association *association, int flags, void *message, size_t length) {
  struct label label = {.id = association->id, .flags = flags, .peer = association->peer};
  struct iovec parts[] = {{&label, sizeof label}, {message, length}};
  sendmsg(association->our_end, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 2}, MSG_NOSIGNAL);
}

static void notify(const struct association *association, int state) {
  struct linux_assoc_change change = {
      .type = linux_assoc_change, .length = sizeof change, .state = state, .id = association->id};
  deliver(association, MSG_EOR | linux_msg_notification, &change, sizeof change);
}

// pump passes an association's messages to the program, and then its end.
static void *pump(void *argument) {
  struct association *association = argument;
  char message[max_message];
  for (size_t length = 0; length < sizeof message;) {
    socklen_t no_address = 0, no_info = 0;
    unsigned info_type;
    int flags = 0;
    ssize_t part = usrsctp_recvv(association->sctp, message + length, sizeof message - length, NULL, &no_address, NULL,
                                 &no_info, &info_type, &flags);
    if (part <= 0) break;
    length += part;
    if (flags & MSG_EOR) {
      deliver(association, MSG_EOR, message, length);
      length = 0;
    }
  }
  notify(association, linux_shutdown_comp);

  pthread_mutex_lock(&associations_lock);
  REAL(close)(association->our_end);
  usrsctp_close(association->sctp);
  association->sctp = NULL;
  pthread_mutex_unlock(&associations_lock);
  return NULL;
}

// add_association returns the id of the new association. If there is no room, it closes it and returns 0.
static int add_association(int fd, struct socket *sctp, struct sockaddr_in peer) {
  static int last_id;
  struct association *added = NULL;
  pthread_mutex_lock(&associations_lock);
  for (int i = 0; i < max_associations && !added; i++) {
    if (associations[i].sctp) continue;
    added = &associations[i];
    *added = (struct association){sctp, ++last_id, fd, dup(endpoints[fd].our_end), peer};
  }
  pthread_mutex_unlock(&associations_lock);
  if (!added) {
    usrsctp_close(sctp);
    return 0;
  }

  int id = added->id;
  notify(added, linux_comm_up);
  detach(pump, added);
  return id;
}

static void *accept_each(void *argument) {
  struct endpoint *endpoint = argument;
  struct socket *listener = endpoint->listener;
  for (;;) {
    struct sockaddr_in peer;
    socklen_t size = sizeof peer;
    struct socket *sctp = usrsctp_accept(listener, (struct sockaddr *)&peer, &size);
    if (!sctp || endpoint->listener != listener) return NULL;
    add_association(endpoint - endpoints, sctp, peer);
  }
}

// The calls of the C library

int socket(int domain, int type, int protocol) {
  if (protocol != IPPROTO_SCTP) return REAL(socket)(domain, type, protocol);
  if (starting || domain != AF_INET) return fail(EPROTONOSUPPORT);
  int pair[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, pair)) return -1;
  if (pair[0] >= max_fd) return fail(EMFILE);
  endpoints[pair[0]] = (struct endpoint){.in_use = true, .our_end = pair[1], .local = loopback(0)};
  return pair[0];
}

int close(int fd) {
  if (!is_ours(fd)) return REAL(close)(fd);
  pthread_mutex_lock(&associations_lock);
  for (struct association *a = associations; a < associations + max_associations; a++) {
    if (!a->sctp || a->fd != fd) continue;
    usrsctp_shutdown(a->sctp, SHUT_WR);
    a->fd = -1;
  }
  pthread_mutex_unlock(&associations_lock);
  REAL(close)(endpoints[fd].our_end);
  endpoints[fd] = (struct endpoint){0};
  return REAL(close)(fd);
}

int listen(int fd, int backlog) {
  if (!is_ours(fd)) return REAL(listen)(fd, backlog);
  struct endpoint *endpoint = &endpoints[fd];
  endpoint->listener = new_sctp_socket(endpoint->local.sin_port);
  if (!endpoint->listener || usrsctp_listen(endpoint->listener, max_associations)) return -1;
  detach(accept_each, endpoint);
  return 0;
}

int setsockopt(int fd, int level, int name, const void *value, socklen_t size) {
  return is_ours(fd) ? 0 : REAL(setsockopt)(fd, level, name, value, size);
}

int getsockopt(int fd, int level, int name, void *value, socklen_t *size) {
  return is_ours(fd) ? 0 : REAL(getsockopt)(fd, level, name, value, size);
}

int getsockname(int fd, __SOCKADDR_ARG address, socklen_t *size) {
  if (!is_ours(fd)) return REAL(getsockname)(fd, address, size);
  *address.__sockaddr_in__ = endpoints[fd].local;
  *size = sizeof(struct sockaddr_in);
  return 0;
}

// The calls of libsctp

int sctp_bindx(int fd, struct sockaddr_in *addresses, int count, int flags) {
  if (!is_ours(fd)) return fail(EBADF);
  endpoints[fd].local = loopback(addresses->sin_port);
  return 0;
}

int sctp_connectx(int fd, struct sockaddr_in *addresses, int count, int *id) {
  if (!is_ours(fd)) return fail(EBADF);
  struct sockaddr_in peer = *addresses;
  if (peer.sin_family != AF_INET || peer.sin_addr.s_addr != htonl(INADDR_LOOPBACK)) return fail(ENETUNREACH);
  struct socket *sctp = new_sctp_socket(0);
  if (!sctp) return -1;

  struct sctp_udpencaps tunnel = {.sue_address.ss_family = AF_INET};
  tunnel.sue_port = htons(remote_udp_port(ntohs(peer.sin_port)));
  usrsctp_setsockopt(sctp, IPPROTO_SCTP, SCTP_REMOTE_UDP_ENCAPS_PORT, &tunnel, sizeof tunnel);
  if (usrsctp_connect(sctp, (struct sockaddr *)&peer, sizeof peer)) {
    int reason = errno;
    usrsctp_close(sctp);
    return fail(reason);
  }

  int added = add_association(fd, sctp, peer);
  if (id) *id = added;
  return added ? 0 : fail(ENOBUFS);
}

int sctp_getpaddrs(int fd, int id, struct sockaddr_in **addresses) {
  for (struct association *a = associations; a < associations + max_associations; a++) {
    if (a->id != id) continue;
    *addresses = &a->peer;
    return 1;
  }
  return fail(EINVAL);
}

int sctp_freepaddrs(struct sockaddr *addresses) { return 0; }

// An empty message is how OCUDU ends an association, with the flag SCTP_EOF.
int sctp_sendmsg(int fd, const void *message, size_t length, struct sockaddr_in *to, socklen_t to_size, uint32_t ppid,
                 uint32_t flags, uint16_t stream, uint32_t lifetime, uint32_t context) {
  struct sctp_sndinfo info = {.snd_sid = stream, .snd_ppid = ppid};
  int sent = fail(EPIPE);
  pthread_mutex_lock(&associations_lock);
  for (struct association *a = associations; a < associations + max_associations; a++) {
    if (!a->sctp || a->fd != fd || (to && to->sin_port != a->peer.sin_port)) continue;
    if (length == 0) {
      sent = usrsctp_shutdown(a->sctp, SHUT_WR);
    } else {
      sent = usrsctp_sendv(a->sctp, message, length, NULL, 0, &info, sizeof info, SCTP_SENDV_SNDINFO, 0);
    }
    break;
  }
  pthread_mutex_unlock(&associations_lock);
  return sent;
}

int sctp_recvmsg(int fd, void *message, size_t size, struct sockaddr_in *from, socklen_t *from_size,
                 struct linux_sndrcvinfo *info, int *flags) {
  struct label label;
  struct iovec parts[] = {{&label, sizeof label}, {message, size}};
  ssize_t length = recvmsg(fd, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 2}, 0);
  if (length < 0) return -1;
  if (length == 0) return fail(ENOTCONN);

  if (from) *from = label.peer;
  if (from_size) *from_size = sizeof label.peer;
  if (info) *info = (struct linux_sndrcvinfo){.id = label.id};
  if (flags) *flags = label.flags;
  return length - sizeof label;
}
