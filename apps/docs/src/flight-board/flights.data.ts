// VitePress runs this file in Node when it builds the site, and gives the page its result as `data`.
import type { Airport, Flight } from "flight-board";
import { readAirports, readFlights } from "flight-board/data";

export interface FlightData {
  flights: Flight[];
  airports: [code: string, airport: Airport][];
}

export declare const data: FlightData;

export default {
  load(): FlightData {
    const flights = readFlights();
    const origins = new Set(flights.map((flight) => flight.origin));
    return { flights, airports: [...readAirports()].filter(([code]) => origins.has(code)) };
  },
};
