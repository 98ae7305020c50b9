<script setup lang="ts">
import { ref, watchEffect } from "vue";
import FieldHistogram from "./FieldHistogram.vue";
import FlightList from "./FlightList.vue";
import { fields } from "./fields.js";
import { data } from "./flights.data.js";
import { Session } from "./session.js";
import WayTimes from "./WayTimes.vue";

const TICK_MILLISECONDS = 250;

const session = new Session(data);
const { way, ranges, times, answer, total } = session;
const isPaused = ref(matchMedia("(prefers-reduced-motion: reduce)").matches);

watchEffect((onCleanup) => {
  if (isPaused.value) return;
  const timer = setInterval(() => session.tick(), TICK_MILLISECONDS);
  onCleanup(() => clearInterval(timer));
});
</script>

<template>
  <section class="linked-histograms" aria-label="Linked histograms">
    <header>
      <p>
        <b>{{ answer.matches.toLocaleString("en-GB") }}</b>
        of {{ total.toLocaleString("en-GB") }} flights
      </p>
      <button type="button" @click="isPaused = !isPaused">{{ isPaused ? "Play" : "Pause" }}</button>
    </header>
    <WayTimes v-model="way" :times />
    <div class="panels">
      <FieldHistogram
        v-for="(field, index) in fields"
        :key="field.title"
        :field
        :heights="answer.histograms[index]"
        :range="ranges[index]"
        @select="session.select(index, $event)"
      />
      <FlightList :flights="answer.list" />
    </div>
  </section>
</template>

<style scoped>
.linked-histograms {
  display: grid;
  gap: 10px;
  margin: 24px 0;
  padding: clamp(8px, 2vw, 16px);
  border-radius: 12px;
  background: var(--vp-c-bg-soft);
  font-size: 14px;
  font-variant-numeric: tabular-nums;
  container-type: inline-size;
}

.linked-histograms :deep(:focus-visible) {
  outline: 2px solid var(--vp-c-brand-1);
  outline-offset: 2px;
}

header {
  display: flex;
  align-items: center;
  justify-content: space-between;
  gap: 8px;
}

header p {
  margin: 0 0 0 4px;
  color: var(--vp-c-text-2);
}

header b {
  color: var(--vp-c-text-1);
  font-size: 22px;
}

button {
  flex: 0 0 76px;
  height: 40px;
  border-radius: 20px;
  background: var(--vp-button-brand-bg);
  color: var(--vp-button-brand-text);
  font-size: inherit;
  font-weight: 600;
}

.panels {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, max(280px, 40%)), 1fr));
  gap: inherit;
}

.panels > * {
  min-width: 0;
  padding: 6px 12px;
  border-radius: 8px;
  background: var(--vp-c-bg);
}
</style>
