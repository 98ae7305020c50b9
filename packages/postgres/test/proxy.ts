import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A network between a replica and its database, which the test can break. */
export async function startProxy(database) {
  const links = new Set();
  const proxy = {
    url: "",
    /** While true, each new connection is ended at once. */
    isDown: false,
    /** When each connection was attempted. */
    attempts: [],
    /** Ends every connection once this many more bytes have come from the server. */
    cutAfter: Number.POSITIVE_INFINITY,
    /** All that the clients have sent. */
    sent: "",
    cut() {
      for (const { client, server } of links) for (const end of [client, server]) end.destroy();
    },
    /** Holds back what the server sends, until the function that it returns is called. */
    pause() {
      for (const { server } of links) server.pause();
      return () => {
        for (const { server } of links) server.resume();
      };
    },
    /** Makes the connections that exist drop everything, with no word to either side. */
    silence(pick = (_link) => true) {
      for (const link of links) link.isSilent ||= pick(link);
    },
  };

  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    proxy.attempts.push(performance.now());
    if (proxy.isDown) return void client.destroy();
    const server = connect({ host: "127.0.0.1", port: database.cluster.port, noDelay: true });
    const link = { client, server, isSilent: false, isReplication: undefined };
    links.add(link);
    client.on("data", (bytes) => {
      link.isReplication ??= bytes.includes("replication\0database");
      proxy.sent += bytes.toString("latin1");
      if (!link.isSilent) server.write(bytes);
    });
    server.on("data", (bytes) => {
      if (link.isSilent) return;
      proxy.cutAfter -= bytes.length;
      if (proxy.cutAfter > 0) return void client.write(bytes);
      proxy.cutAfter = Number.POSITIVE_INFINITY;
      proxy.cut();
    });
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      from.on("error", () => {});
      for (const event of ["end", "close"]) from.on(event, () => link.isSilent || to.end());
    }
  }).listen(0, "127.0.0.1");

  await once(listener, "listening");
  proxy.url = database.url.replace(`:${database.cluster.port}/`, `:${listener.address().port}/`);
  database.afterTest(() => {
    listener.close();
    proxy.cut();
  });
  return proxy;
}
