<script setup lang="ts">
import { computed, ref, useTemplateRef, watchPostEffect } from "vue";
import { EVERYTHING, type Range } from "./dashboard.js";
import { drawBars, HEIGHT } from "./draw-bars.js";
import type { Field } from "./fields.js";
import RangeBrush from "./RangeBrush.vue";

const { field, heights, range } = defineProps<{ field: Field; heights: number[]; range: Range }>();
const emit = defineEmits<{ select: [range: Range] }>();

const chart = useTemplateRef<HTMLElement>("chart");
const width = ref(0);

watchPostEffect((onCleanup) => {
  const observer = new ResizeObserver(([{ contentRect }]) => {
    width.value = contentRect.width;
  });
  if (chart.value) observer.observe(chart.value);
  onCleanup(() => observer.disconnect());
});

watchPostEffect(() => {
  if (width.value > 0) chart.value?.replaceChildren(drawBars(field, heights, range, width.value));
});

const description = computed(() => {
  const { from, to } = range;
  if (from === -Infinity) return to === Infinity ? undefined : `under ${field.format(to)}`;
  return `${field.format(from)} ${to === Infinity ? "or more" : `to ${field.format(to)}`}`;
});
</script>

<template>
  <figure :aria-label="field.title">
    <figcaption>
      <b>{{ field.title }}</b>
      <span>{{ description ?? "all" }}</span>
      <button
        type="button"
        :aria-label="`Clear ${field.title}`"
        :disabled="!description"
        @click="emit('select', EVERYTHING)"
      >
        Clear
      </button>
    </figcaption>
    <div class="layers">
      <div ref="chart" :style="{ height: `${HEIGHT}px` }" />
      <RangeBrush v-if="width > 0" :field :range :width @select="emit('select', $event)" />
    </div>
  </figure>
</template>

<style scoped>
figcaption {
  display: flex;
  align-items: center;
  gap: 8px;
  white-space: nowrap;
}

span,
.layers {
  color: var(--vp-c-text-2);
}

button {
  height: 28px;
  margin-left: auto;
  color: var(--vp-c-brand-1);
  font-size: inherit;
}

button:disabled {
  visibility: hidden;
}

.layers {
  position: relative;
  margin: 0 -8px;
}
</style>
