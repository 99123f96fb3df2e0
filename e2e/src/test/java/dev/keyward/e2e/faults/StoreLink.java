package dev.keyward.e2e.faults;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.keyward.cli.embedded.Loopback;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.RawBsonDocument;

/** Relays MongoDB's wire protocol between one key service and the store, and can misbehave. */
final class StoreLink implements AutoCloseable {
  enum Loss {
    NONE,
    /** The connection closes in place of the answer. */
    CONNECTION,
    /** The answer says that a majority did not confirm the write in time. */
    WRITE_CONCERN
  }

  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final int OP_MSG = 2013;

  /** The header, the flags, and the kind of the first section. */
  private static final int BODY_OFFSET = 21;

  private static final Set<String> WRITES = Set.of("insert", "update", "delete", "findAndModify");
  private static final BsonDocument UNCONFIRMED =
      BsonDocument.parse(
          "{writeConcernError: {code: 64, codeName: 'WriteConcernTimeout',"
              + " errmsg: 'waiting for replication timed out', errInfo: {wtimeout: true}}}");
  private static final BsonDocument NO_MAJORITY =
      BsonDocument.parse(
          "{ok: 0.0, code: 50, codeName: 'MaxTimeMSExpired', errmsg: 'no majority answered'}");

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final ServerSocket server;
  private final int storePort;
  private final AtomicLong writes = new AtomicLong();
  private final AtomicLong mishandled = new AtomicLong();
  private volatile CompletableFuture<Integer> route;
  private volatile Loss loss = Loss.NONE;

  StoreLink(int storePort) {
    this.storePort = storePort;
    route = CompletableFuture.completedFuture(storePort);
    try {
      server = new ServerSocket(Loopback.freePort(), 128, LOOPBACK);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    threads.execute(this::accept);
  }

  String uri() {
    return "mongodb://" + Loopback.HOST + ":" + server.getLocalPort();
  }

  /** The store applies every write, and the answers to two in three are lost. */
  void loseAnswers(Loss how) {
    loss = how;
  }

  /**
   * From now on ordinary reads go to an old copy, and writes and linearizable reads fail. Requests
   * wait while the copy is made, so it lacks nothing that this link has shown.
   */
  void depose(IntSupplier startCopy) {
    CompletableFuture<Integer> next = new CompletableFuture<>();
    route = next;
    try {
      next.complete(startCopy.getAsInt());
    } finally {
      next.complete(storePort);
    }
  }

  void heal() {
    loss = Loss.NONE;
    route = CompletableFuture.completedFuture(storePort);
  }

  /** How many requests have lost their answer, or met the old copy. */
  long mishandled() {
    return mishandled.get();
  }

  private void accept() {
    while (!server.isClosed()) {
      try {
        Socket client = server.accept();
        threads.execute(() -> serve(client));
      } catch (IOException closed) {
        // The loop's condition ends it.
      }
    }
  }

  private void serve(Socket client) {
    Map<Integer, Socket> upstreams = new HashMap<>();
    try (client) {
      try {
        client.setTcpNoDelay(true);
        while (true) {
          client.getOutputStream().write(answer(read(client), upstreams));
        }
      } finally {
        for (Socket upstream : upstreams.values()) {
          upstream.close();
        }
      }
    } catch (IOException ended) {
      // Either side may hang up at any time.
    }
  }

  private byte[] answer(byte[] request, Map<Integer, Socket> upstreams) throws IOException {
    int port = route.join();
    BsonDocument command = body(request);
    boolean write = !command.isEmpty() && WRITES.contains(command.getFirstKey());
    if (port != storePort) {
      mishandled.incrementAndGet();
      BsonDocument concern = command.getDocument("readConcern", new BsonDocument());
      if (write || new BsonString("linearizable").equals(concern.get("level"))) {
        return replyTo(request, NO_MAJORITY);
      }
    }
    if (!upstreams.containsKey(port)) {
      upstreams.put(port, new Socket(LOOPBACK, port));
      upstreams.get(port).setTcpNoDelay(true);
    }
    upstreams.get(port).getOutputStream().write(request);
    byte[] reply = read(upstreams.get(port));
    Loss how = loss;
    if (!write || how == Loss.NONE || writes.incrementAndGet() % 3 == 0) {
      return reply;
    }
    mishandled.incrementAndGet();
    if (how == Loss.CONNECTION) {
      throw new IOException("the answer is lost");
    }
    BsonDocument doubtful = new BsonDocument();
    doubtful.putAll(body(reply));
    doubtful.putAll(UNCONFIRMED);
    return replyTo(request, doubtful);
  }

  private static byte[] read(Socket from) throws IOException {
    DataInputStream in = new DataInputStream(from.getInputStream());
    int length = Integer.reverseBytes(in.readInt());
    byte[] message = ByteBuffer.allocate(length).order(LITTLE_ENDIAN).putInt(length).array();
    in.readFully(message, Integer.BYTES, length - Integer.BYTES);
    return message;
  }

  /** Empty for the handshake, which has an older form. */
  private static BsonDocument body(byte[] message) {
    ByteBuffer bytes = ByteBuffer.wrap(message).order(LITTLE_ENDIAN);
    return bytes.getInt(12) == OP_MSG
        ? new RawBsonDocument(message, BODY_OFFSET, bytes.getInt(BODY_OFFSET))
        : new BsonDocument();
  }

  private static byte[] replyTo(byte[] request, BsonDocument body) {
    ByteBuffer document = RawBsonDocument.parse(body.toJson()).getByteBuffer().asNIO();
    int length = BODY_OFFSET + document.remaining();
    return ByteBuffer.allocate(length)
        .order(LITTLE_ENDIAN)
        .putInt(length)
        .putInt(0)
        .put(request, 4, Integer.BYTES)
        .putInt(OP_MSG)
        .putInt(0)
        .put((byte) 0)
        .put(document)
        .array();
  }

  @Override
  public void close() throws IOException {
    server.close();
    threads.shutdown();
  }
}
