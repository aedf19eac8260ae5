// Headless Chromium, from CHROMIUM or else the PATH.
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const onPath = (name) => process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)).find(fs.existsSync);

export const launchBrowser = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath("chromium") ?? "chromium",
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
  });
