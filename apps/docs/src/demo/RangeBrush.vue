<script setup lang="ts">
// A range to drag, by pointer or by keys. An end that touches the end of the axis is open.
import { brushX, type D3BrushEvent } from "d3-brush";
import { select } from "d3-selection";
import { computed, useTemplateRef, watchPostEffect } from "vue";
import type { Range } from "./dashboard.js";
import { HEIGHT, MARGINS } from "./draw-bars.js";
import type { Field } from "./fields.js";

const { field, range, width } = defineProps<{ field: Field; range: Range; width: number }>();
const emit = defineEmits<{ select: [range: Range] }>();

const { marginLeft: left, marginTop: top } = MARGINS;
const bottom = HEIGHT - MARGINS.marginBottom;
const right = computed(() => width - MARGINS.marginRight);
const pixelsPerUnit = computed(() => (right.value - left) / (field.most - field.least));
const toPixel = (value: number): number => left + (value - field.least) * pixelsPerUnit.value;
const toValue = (pixel: number): number =>
  field.least + Math.round((pixel - left) / pixelsPerUnit.value / field.step) * field.step;

const ends = computed(() => [Math.max(range.from, field.least), Math.min(range.to, field.most)]);
const isEverything = computed(() => range.from === -Infinity && range.to === Infinity);

function choose([low, high]: number[]): void {
  const from = low <= field.least ? -Infinity : low;
  const to = high >= field.most ? Infinity : high;
  if (from !== range.from || to !== range.to) emit("select", { from, to });
}

const group = useTemplateRef<SVGGElement>("group");
const brush = brushX().handleSize(24).touchable(true).on("start brush end", onBrush);
let isDragging = false;

function onBrush({ type, selection, sourceEvent }: D3BrushEvent<unknown>): void {
  if (!sourceEvent) return;
  isDragging = type !== "end";
  if (type === "start") return;
  const [low, high] = (selection as number[] | null)?.map(toValue) ?? [0, 0];
  if (low < high) choose([low, high]);
  else if (type === "end") choose([field.least, field.most]);
  placeBrush();
}

function placeBrush(): void {
  const [from, to] = ends.value.map(toPixel);
  if (isDragging || !group.value) return;
  brush.extent([
    [left, top],
    [right.value, bottom],
  ]);
  select(group.value).call(brush).call(brush.move, [from, to]);
}

watchPostEffect(placeBrush);

function onKey(event: KeyboardEvent, end: number): void {
  const { step, barWidth, least, most } = field;
  const moves: Record<string, number> = {
    ArrowLeft: -step,
    ArrowDown: -step,
    ArrowRight: step,
    ArrowUp: step,
    PageDown: -barWidth,
    PageUp: barWidth,
    Home: -Infinity,
    End: Infinity,
  };
  if (!(event.key in moves)) return;
  event.preventDefault();
  const [low, high] = end === 0 ? [least, ends.value[1] - step] : [ends.value[0] + step, most];
  choose(ends.value.with(end, Math.max(low, Math.min(ends.value[end] + moves[event.key], high))));
}
</script>

<template>
  <div class="range-brush" :class="{ everything: isEverything }">
    <svg :width="width" :height="HEIGHT" aria-hidden="true"><g ref="group" /></svg>
    <div
      v-for="(value, end) in ends"
      :key="end"
      role="slider"
      tabindex="0"
      :aria-label="`${field.title}, ${end === 0 ? 'from' : 'to'}`"
      :aria-valuemin="field.least"
      :aria-valuemax="field.most"
      :aria-valuenow="value"
      :aria-valuetext="field.format(value)"
      :style="{ left: `${toPixel(value)}px`, top: `${(top + bottom) / 2}px` }"
      @keydown="onKey($event, end)"
    />
  </div>
</template>

<style scoped>
.range-brush {
  position: absolute;
  inset: 0;
}

.range-brush :deep(.selection) {
  fill: var(--vp-c-brand-1);
  fill-opacity: 0.1;
  stroke: none;
}

/* With no range to move, a drag draws a new one. */
.everything :deep(.selection) {
  fill-opacity: 0;
  pointer-events: none;
}

/* The brush's own handles lie under these, and take the pointer. */
[role="slider"] {
  position: absolute;
  width: 10px;
  height: 32px;
  border: 2px solid var(--vp-c-brand-1);
  border-radius: 5px;
  background: var(--vp-c-bg);
  pointer-events: none;
  translate: -50% -50%;
}
</style>
