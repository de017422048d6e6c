// Requests to the server. Each failure becomes an Error whose message a person can read.

/** The whole body of the response, as a Blob. */
export async function post(path, fields = {}, { accept = "*/*", signal } = {}) {
  const request = { method: "POST", body: new URLSearchParams(fields), headers: { accept }, signal };
  const response = await fetch(path, request).catch(
    reword("The server does not answer. Check that it is still running."),
  );
  const body = await response.blob().catch(
    reword("The result was cut off, at the time limit or by a lost connection. Ask for less."),
  );
  if (!response.ok) throw new Error((await body.text()).trim() || response.statusText);
  return body;
}

export async function ask(name, fields, signal) {
  const body = await post(`api/${name}`, fields, { signal });
  return JSON.parse(await body.text());
}

const reword = (message) => (error) => {
  throw error.name === "AbortError" ? error : new Error(message);
};
