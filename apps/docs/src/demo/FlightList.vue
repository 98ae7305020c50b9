<script setup lang="ts">
import { clock, type Flight } from "./fields.js";

defineProps<{ flights: readonly Flight[] }>();
</script>

<template>
  <div class="flight-list">
    <table aria-label="The most delayed of the matching flights">
      <thead>
        <tr>
          <th scope="col">Longest delays</th>
          <th scope="col">Distance</th>
          <th scope="col">Time</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="flight in flights" :key="flight.id">
          <td>{{ flight.delay }} min</td>
          <td>{{ flight.distance }} mi</td>
          <td>{{ clock(flight.time) }}</td>
        </tr>
        <tr v-if="flights.length === 0">
          <td colspan="3">No flight is inside all three ranges.</td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
/* Room for a full list, so that nothing below moves as it empties. */
.flight-list {
  min-height: 184px;
}

.flight-list table {
  display: table;
  width: 100%;
  margin: 0;
}

.flight-list :is(table tr, th, td) {
  padding: 0;
  border: 0;
  background: none;
  text-align: right;
}

.flight-list th {
  height: 28px;
  color: inherit;
}

.flight-list td {
  color: var(--vp-c-text-2);
  font-size: 13px;
  line-height: 23px;
}

.flight-list tr > :first-child {
  text-align: left;
}
</style>
