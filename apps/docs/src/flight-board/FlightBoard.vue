<script setup lang="ts">
import { WINDOW_DAYS } from "flight-board";
import { computed, onUnmounted, ref, shallowRef, watch, watchEffect } from "vue";
import BoardTable from "./BoardTable.vue";
import { data } from "./flights.data.js";
import { Playback } from "./playback.js";

const FLIGHTS_PER_FRAME = 50;
const FRAME_MILLISECONDS = 40;
const dates = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });

const threshold = ref(15);
let playback = new Playback(data, threshold.value);
const frame = shallowRef(playback.advance(FLIGHTS_PER_FRAME));
const hasEnded = computed(() => frame.value.played === data.flights.length);
const isPaused = ref(matchMedia("(prefers-reduced-motion: reduce)").matches);

watch(threshold, (minutes) => {
  frame.value = playback.setThreshold(minutes);
});

watchEffect((onCleanup) => {
  if (isPaused.value || hasEnded.value) return;
  const timer = setInterval(() => {
    frame.value = playback.advance(FLIGHTS_PER_FRAME);
  }, FRAME_MILLISECONDS);
  onCleanup(() => clearInterval(timer));
});

onUnmounted(() => playback.stop());

function toggle(): void {
  if (hasEnded.value) {
    playback.stop();
    playback = new Playback(data, threshold.value);
    frame.value = playback.advance(FLIGHTS_PER_FRAME);
  } else {
    isPaused.value = !isPaused.value;
  }
}
</script>

<template>
  <section class="flight-board" aria-label="Flight board">
    <div class="controls">
      <button type="button" @click="toggle">
        {{ hasEnded ? "Replay" : isPaused ? "Play" : "Pause" }}
      </button>
      <label>
        <span>At least <b>{{ threshold }} min</b> late</span>
        <input v-model.number="threshold" type="range" min="0" max="180" step="5" />
      </label>
    </div>

    <progress :value="frame.played" :max="data.flights.length" aria-label="Flights played" />
    <p>
      {{ frame.rows.toLocaleString("en-GB") }} flights in the {{ WINDOW_DAYS }} days to
      {{ dates.format(frame.time) }}
    </p>

    <dl>
      <div>
        <dt>Live view</dt>
        <dd><b>{{ frame.liveTime?.toFixed(1) ?? "…" }} µs</b> per change</dd>
      </div>
      <div>
        <dt>Recomputing</dt>
        <dd><b>{{ frame.recomputeTime?.toFixed(1) ?? "…" }} µs</b> per change</dd>
      </div>
    </dl>

    <BoardTable :lines="frame.lines" />
    <p role="status">The two boards {{ frame.agrees ? "agree" : "differ" }}.</p>
  </section>
</template>

<style scoped>
.flight-board {
  display: grid;
  gap: 12px;
  margin: 24px 0;
  padding: clamp(12px, 3vw, 24px);
  border-radius: 12px;
  background: var(--vp-c-bg-soft);
  font-size: 14px;
  font-variant-numeric: tabular-nums;
}

.controls {
  display: flex;
  align-items: center;
  gap: 16px;
}

button {
  flex: 0 0 88px;
  height: 44px;
  border-radius: 22px;
  background: var(--vp-button-brand-bg);
  color: var(--vp-button-brand-text);
  font-size: inherit;
  font-weight: 600;
}

label {
  display: grid;
  flex: 1;
}

input {
  width: 100%;
  height: 24px;
  margin: 0;
  accent-color: var(--vp-c-brand-1);
}

.controls :focus-visible {
  outline: 2px solid var(--vp-c-brand-1);
  outline-offset: 2px;
}

progress {
  width: 100%;
  height: 4px;
  border: 0;
  appearance: none;
  background: var(--vp-c-divider);
}

progress::-webkit-progress-bar {
  background: none;
}

progress::-webkit-progress-value {
  background: var(--vp-c-brand-1);
}

progress::-moz-progress-bar {
  background: var(--vp-c-brand-1);
}

.flight-board p,
dl {
  margin: 0;
  color: var(--vp-c-text-2);
  line-height: 1.5;
}

dl {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 12px;
}

dl div {
  padding: 8px 12px;
  border-radius: 8px;
  background: var(--vp-c-bg);
}

dd {
  margin: 0;
}

dd b {
  display: block;
  color: var(--vp-c-text-1);
  font-size: 24px;
}
</style>
