<script setup lang="ts">
import type { BoardLine } from "flight-board";

defineProps<{ lines: readonly BoardLine[] }>();
</script>

<template>
  <div class="board">
    <table aria-label="Airports with the most delayed flights">
      <thead>
        <tr>
          <th scope="col">Airport</th>
          <th scope="col">Flights</th>
          <th scope="col">Mean <small>min</small></th>
          <th scope="col">Worst <small>min</small></th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="line in lines" :key="line.code">
          <th scope="row" :style="{ '--share': `${(100 * line.flights) / lines[0].flights}%` }">
            <b>{{ line.code }}</b> {{ line.city }}
          </th>
          <td>{{ line.flights }}</td>
          <td>{{ line.meanDelay?.toFixed(1) }}</td>
          <td>{{ line.worstDelay }}</td>
        </tr>
        <tr v-if="lines.length === 0">
          <td colspan="4">No flight is that late yet.</td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
/* Room for ten lines, so that nothing below moves as they come and go. */
.board {
  min-height: 364px;
}

.board table {
  display: table;
  width: 100%;
  margin: 0;
  table-layout: fixed;
}

.board table tr {
  border: 0;
  background: none;
}

.board :is(th, td) {
  height: 32px;
  padding: 0 0 0 6px;
  border: 0;
  background: none;
  text-align: right;
}

.board tr > :first-child {
  text-align: left;
}

.board thead th {
  height: 44px;
  padding-bottom: 6px;
  line-height: 1.2;
  vertical-align: bottom;
}

.board tbody th {
  overflow: hidden;
  background: linear-gradient(var(--vp-c-brand-soft) 0 0) left / var(--share) 26px no-repeat;
  color: inherit;
  font-weight: 400;
  text-overflow: ellipsis;
  white-space: nowrap;
}

.board thead th + th {
  width: clamp(54px, 12vw, 88px);
}

b {
  margin-right: 4px;
  font-family: var(--vp-font-family-mono);
}

small {
  font-weight: 400;
}
</style>
