# InfluxDB 2 answers InfluxQL for a bucket under the bucket's own name.
apiVersion: 1
datasources:
  - name: moortwin
    uid: moortwin
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    isDefault: true
    jsonData:
      dbName: moortwin
      httpMode: POST
      httpHeaderName1: Authorization
    secureJsonData:
      httpHeaderValue1: Token $INFLUX_TOKEN
