<script setup lang="ts">
// The switch between the two ways, with what each has cost.
import type { Times, Way } from "./session.js";

defineProps<{ times: Record<Way, Times> }>();
const chosen = defineModel<Way>({ required: true });

const mean = (times: number[]): number => times.reduce((a, b) => a + b, 0) / times.length;

function format(time = Number.NaN): string {
  if (Number.isNaN(time)) return "–";
  return time < 0.1 ? "< 0.1 ms" : `${time.toFixed(time < 100 ? 1 : 0)} ms`;
}
</script>

<template>
  <div class="ways" role="radiogroup" aria-label="Work it out with">
    <label v-for="({ move, arrival, load }, way) in times" :key="way">
      <span class="name"><input v-model="chosen" type="radio" name="way" :value="way" :aria-label="way" />{{ way }}</span>
      <span class="last">Last move <b>{{ format(move.at(-1)) }}</b></span>
      <span>Mean move <b>{{ format(mean(move)) }}</b></span>
      <span>Arrivals <b>{{ format(mean(arrival)) }}</b></span>
      <span>Loading <b>{{ format(load.at(-1)) }}</b></span>
    </label>
  </div>
</template>

<style scoped>
.ways {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: inherit;
}

label {
  padding: 8px 10px;
  border: 2px solid transparent;
  border-radius: 8px;
  background: var(--vp-c-bg);
  color: var(--vp-c-text-2);
  font-size: 13px;
  cursor: pointer;
}

label:has(:checked) {
  border-color: var(--vp-c-brand-1);
}

span {
  display: flex;
  flex-wrap: wrap;
  align-items: baseline;
  justify-content: space-between;
  white-space: nowrap;
}

b {
  font-weight: 500;
}

.name {
  align-items: center;
  justify-content: start;
  gap: 6px;
  margin-bottom: 4px;
  color: var(--vp-c-text-1);
  font-size: 14px;
  font-weight: 600;
}

input {
  margin: 0;
  accent-color: var(--vp-c-brand-1);
}

.last b {
  color: var(--vp-c-text-1);
  font-weight: 700;
}

@container (min-width: 560px) {
  label {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 0 20px;
  }

  .name {
    grid-column: 1 / -1;
  }
}
</style>
