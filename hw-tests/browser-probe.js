// Runs in a copy of a report, and leaves what the browser made of it in the title.

let scripts = 0;
window.alert = () => scripts++;

// The coloured pixels within a chart's grid, without its limits and guides, which are dashed.
async function ink(chart) {
    const { width, height } = chart.viewBox.baseVal;
    const box = (chart.querySelector('path[stroke="#e2e6eb"]') ?? chart.querySelector("circle")).getBBox();
    const copy = chart.cloneNode(true);
    copy.querySelectorAll("[stroke-dasharray]").forEach((line) => line.remove());
    copy.setAttribute("width", width);
    copy.setAttribute("height", height);
    const image = new Image();
    await new Promise((done) => {
        image.onload = image.onerror = done;
        image.src = "data:image/svg+xml," + encodeURIComponent(new XMLSerializer().serializeToString(copy));
    });
    const canvas = new OffscreenCanvas(width, height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const { data } = canvas.getImageData(box.x, box.y, box.width, box.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
        const colour = data.subarray(at, at + 3);
        if (data[at + 3] > 127 && Math.max(...colour) - Math.min(...colour) > 45) count++;
    }
    return count;
}

function sticksOut(text) {
    const [inner, outer] = [text, text.ownerSVGElement].map((one) => one.getBoundingClientRect());
    return inner.left < outer.left - 2 || inner.right > outer.right + 2;
}

window.addEventListener("load", async () => {
    const charts = [...document.querySelectorAll("figure svg")];
    const inks = await Promise.all(charts.map(ink));
    const kinds = new Set(charts.map((chart) => chart.parentNode.classList[0]));
    const blank = charts.filter((chart, n) => inks[n] < 20 || chart.clientHeight < 100);
    const clipped = [...document.querySelectorAll("figure text")].filter(sticksOut);
    const root = document.documentElement;
    document.title = [
        [...kinds].join(" "),
        blank.length,
        clipped.length + Number(root.scrollWidth > root.clientWidth),
        scripts,
    ].join("|");
});
