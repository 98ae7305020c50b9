export { Channel, type ChannelOptions } from "./channel/channel.js";
export { ChannelClosedError, QueueFullError } from "./errors.js";
export { bytesCodec, type Codec, float64Codec, jsonCodec } from "./shared/codecs.js";
export {
  type BlockingOptions,
  SharedQueue,
  type SharedQueueOptions,
} from "./shared/shared-queue.js";
export type { Handle } from "./sync/handle.js";
export { LinkedQueue, type LinkedQueueOptions } from "./sync/linked-queue.js";
export { PriorityQueue, type PriorityQueueOptions } from "./sync/priority-queue.js";
export { type Overflow, Queue, type QueueOptions } from "./sync/queue.js";
export type { Rate } from "./tasks/rate.js";
export type { TaskContext } from "./tasks/task.js";
export { type TaskOptions, TaskQueue, type TaskQueueOptions } from "./tasks/task-queue.js";
export type { WaitOptions } from "./waiting/wait-options.js";
