import { readAirports, readFlights } from "flight-board/data";
import { afterEach, expect, test, vi } from "vitest";

afterEach(() => vi.unstubAllEnvs());

test("reads a flight's time the same in any zone", () => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  expect(new Date(0).getHours()).toBe(9);
  expect(readFlights()[0]).toEqual({ time: Date.UTC(2001, 0, 1, 0, 47), origin: "DTW", delay: 66 });
});

test("finds the city of an airport whose name holds a comma", () => {
  expect(readAirports().get("BTR")).toEqual({ city: "Baton Rouge" });
});
