import { bytesCodec, SharedQueue } from "@tendril/queue";
import { expect, it, onTestFinished, vi } from "vitest";

// A typed array has the machine's byte order, and a DataView the one that it is asked for. Turning
// the DataView round sets the two against each other as a machine of the other order does.
class ReversedView extends DataView {
  getUint32(offset, littleEndian) {
    return super.getUint32(offset, !littleEndian);
  }
  setUint32(offset, value, littleEndian) {
    super.setUint32(offset, value, !littleEndian);
  }
}

it("carries a whole item on a machine of the other byte order", () => {
  vi.stubGlobal("DataView", ReversedView);
  onTestFinished(() => void vi.unstubAllGlobals());
  // With its bytes reversed, this length is 256.
  const length = 65_536;
  const sender = new SharedQueue(bytesCodec(length), { capacity: 1 });
  sender.trySend(new Uint8Array(length).fill(7));
  const item = SharedQueue.attach(bytesCodec(length), sender.buffer).tryReceive();
  expect(item.filter((byte) => byte === 7).length).toBe(length);
});
