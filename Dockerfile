FROM python:3.11-slim

WORKDIR /app
COPY requirements.txt ./
RUN python -m venv venv && venv/bin/pip install --no-cache-dir -r requirements.txt
COPY . source
RUN venv/bin/pip install --no-cache-dir --no-deps ./source && rm -r source

RUN useradd --system --uid 10001 pshs && install -d -o pshs -m 700 /data
USER pshs
ENV PSHS_DATA_DIR=/data NUMBA_CACHE_DIR=/data/kernels
VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=40s CMD ["venv/bin/python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8050/healthz', timeout=5)"]
CMD ["venv/bin/pshs", "serve", "--host", "0.0.0.0", "--port", "8050"]
