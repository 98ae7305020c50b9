import { ChannelClosedError, float64Codec, SharedQueue } from "@tendril/queue";

addEventListener("message", ({ data }) => {
  const [requests, replies] = data.map((buffer) => SharedQueue.attach(float64Codec, buffer));
  try {
    for (;;) replies.sendSync(2 * requests.receiveSync());
  } catch (error) {
    if (!(error instanceof ChannelClosedError)) throw error;
  } finally {
    replies.close();
  }
});
