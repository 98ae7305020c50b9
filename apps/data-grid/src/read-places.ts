/// <reference types="vite/client" />
import { csvParse } from "d3-dsv";
// By its path, because the package's own functions would fetch the file from another site.
import url from "../node_modules/vega-datasets/data/zipcodes.csv?url";

export interface Place {
  /** Text, because "00501" is not the number 501. */
  zip: string;
  city: string;
  county: string;
  state: string;
}

export async function readPlaces(): Promise<Place[]> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  const rows = csvParse(await response.text());
  return rows.map(({ zip_code, city, county, state }) => ({ zip: zip_code, city, county, state }));
}
